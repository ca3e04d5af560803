const WELL = "[data-well]";

export function wellsIn(parent: Element | null): HTMLElement[] {
  return [...(parent?.querySelectorAll<HTMLElement>(WELL) ?? [])];
}

export function wellAt(target: EventTarget): HTMLElement | undefined {
  return (target as Element).closest<HTMLElement>(WELL) ?? undefined;
}

/** The well that a key leads to, past any gaps: `well` itself at the edge, and nothing for another key. */
export function wellAfter(well: HTMLElement, key: string): HTMLElement | undefined {
  const inRow = (): HTMLElement[] => wellsIn(well.closest("tr"));
  const inColumn = (): HTMLElement[] => {
    const column = well.closest("td")?.cellIndex ?? 0;
    return [...(well.closest("tbody")?.rows ?? [])].flatMap((row) => wellsIn(row.cells[column]));
  };
  const beside = (line: HTMLElement[], step: number): HTMLElement => line[line.indexOf(well) + step] ?? well;
  const moves: Record<string, (() => HTMLElement | undefined) | undefined> = {
    ArrowLeft: () => beside(inRow(), -1),
    ArrowRight: () => beside(inRow(), 1),
    ArrowUp: () => beside(inColumn(), -1),
    ArrowDown: () => beside(inColumn(), 1),
    Home: () => inRow().at(0),
    End: () => inRow().at(-1),
  };
  return moves[key]?.();
}
