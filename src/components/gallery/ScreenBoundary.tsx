import { Component, type ReactNode } from "react";
import { messageOf } from "../../errors.ts";
import { ReloadButton } from "../ReloadNotice.tsx";

interface Props {
  /** A new one gets a new try. */
  answer: unknown;
  children: ReactNode;
}

/** Where a screen's script does not load, React would otherwise empty the whole page. */
export class ScreenBoundary extends Component<Props, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError(error: unknown): { error: unknown } {
    return { error };
  }

  override componentDidUpdate({ answer }: Props, before: { error?: unknown }): void {
    if (before.error && answer !== this.props.answer) this.setState({ error: undefined });
  }

  override render(): ReactNode {
    const { error } = this.state;
    if (!error) return this.props.children;
    return (
      <main className="message problem">
        <h1>This could not be shown</h1>
        <p className="cause">{messageOf(error)}</p>
        <ReloadButton className="action" />
      </main>
    );
  }
}
