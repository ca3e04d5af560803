import { type CSSProperties, memo, type ReactElement, useMemo } from "react";
import type { Card } from "../../../catalog/display/card.ts";
import { plainText } from "../../../catalog/display/rich-text.ts";
import type { ListedColumn, Results } from "../../../search/results.ts";
import { Icon } from "../../Icon.tsx";
import { Marked } from "../../Marked.tsx";
import { Thumbnail } from "../../Thumbnail.tsx";
import type { ViewProps } from "../use-url-state.ts";
import { CardLink } from "./CardLink.tsx";

const NUMBER = /^([+-]?[\d.,]+(e[+-]?\d+)?)?$/i;
/** In letters. A longer cell wraps, and is cut after two lines. */
const WIDEST = 36;
/** In rem. A row that is not yet drawn has about its room kept. */
const ROW_HEIGHT = 3.8;

interface Props extends ViewProps {
  /** How many of the rows to draw. */
  drawn: number;
}

interface ShownColumn extends ListedColumn {
  cells: string[];
  className: string | undefined;
}

interface RowProps extends ViewProps {
  card: Card;
  row: number;
  columns: ShownColumn[];
}

/** The results as rows, loaded only when they are asked for. */
export default memo(function ResultTable({ drawn, ...view }: Props): ReactElement {
  const { results, state, navigate } = view;
  const { cards } = results;
  const { titles, columns, widths } = useMemo(() => layoutOf(results, state.sort?.column), [results, state]);

  function heading({ name, label }: ListedColumn, className?: string): ReactElement {
    const sort = state.sort?.column === name ? state.sort : undefined;
    const next = { column: name, isDescending: sort?.isDescending === false };
    return (
      <th
        key={name}
        scope="col"
        className={className}
        aria-sort={sort && (sort.isDescending ? "descending" : "ascending")}
      >
        <button type="button" onClick={() => navigate({ ...state, sort: next, page: 1 })}>
          {label} <Icon name={sort?.isDescending ? "down" : "up"} />
        </button>
      </th>
    );
  }

  return (
    <div className="table">
      <table aria-label="Images" style={widths}>
        <thead>
          <tr>
            {titles ? heading(titles) : <th scope="col">Image</th>}
            {columns.map((column) => heading(column, column.className))}
          </tr>
        </thead>
        <tbody style={{ paddingBottom: `${(cards.length - drawn) * ROW_HEIGHT}rem` }}>
          {cards.slice(0, drawn).map((card, row) => (
            // biome-ignore lint/suspicious/noArrayIndexKey: filling a row again costs less than a new one
            <Row key={row} {...view} card={card} row={row} columns={columns} />
          ))}
        </tbody>
      </table>
    </div>
  );
});

const Row = memo(function Row({ results, state, navigate, card, row, columns }: RowProps): ReactElement {
  const { highlights } = results;
  return (
    <tr>
      <th scope="row">
        <div className="row-title row">
          <Thumbnail key={card.index} image={card} />
          <CardLink card={card} highlights={highlights} state={state} navigate={navigate} />
        </div>
      </th>
      {columns.map(({ name, className, cells }) => (
        <td key={name} className={className}>
          <div {...(cells[row].length > WIDEST && { className: "clamped", title: cells[row] })}>
            <Marked text={cells[row]} words={highlights} />
          </div>
        </td>
      ))}
    </tr>
  );
});

function layoutOf(
  results: Results,
  sorted: string | undefined,
): { titles: ListedColumn | undefined; columns: ShownColumn[]; widths: CSSProperties } {
  const { cards } = results;
  const listed = results.columns
    .map((column, place) => ({ ...column, cells: cards.map((card) => card.cells?.[place] ?? "") }))
    .filter(({ name, isHidden, cells }) => !isHidden && (cells.some(Boolean) || name === sorted));
  // The column that the titles come from is not shown a second time.
  const titles = listed.find(({ cells }) =>
    cells.every((cell, row) => cell === plainText(cards[row].title.spans)),
  );
  const columns = listed
    .filter((column) => column !== titles)
    .map((column) => ({ ...column, className: classOf(column.cells) }));

  // Known beforehand, so that each row can be laid out by itself.
  const widths = {
    "--titles": widthOf(cards.map(({ title }) => plainText(title.spans))),
    "--columns": columns
      .map(({ label, cells }) => `calc(${widthOf([`${label}  `, ...cells])} + 1.5rem)`)
      .join(" "),
  } as CSSProperties;
  return { titles, columns, widths };
}

function widthOf(texts: string[]): string {
  const longest = texts.reduce((most, { length }) => Math.max(most, length), 0);
  return `${Math.min(WIDEST, longest + 1)}ch`;
}

function classOf(cells: string[]): string | undefined {
  return cells.some(Boolean) && cells.every((cell) => NUMBER.test(cell)) ? "is-number" : undefined;
}
