import { existsSync } from "node:fs";
import { resolve, sep } from "node:path";
import ignore, { type Ignore } from "ignore";
import type { Problem } from "../../errors.ts";
import { onWindows } from "../../platform.ts";
import { withoutSecrets } from "../../secrets.ts";
import { realPath } from "../../storage/disk/real-path.ts";
import { isUrl } from "../../storage/http/remote-address.ts";
import { shellWord } from "../../words.ts";
import type { Source } from "../model/entry.ts";

/** Rules for the three things that a pattern can name. */
interface Rules {
  /** Paths as they are published. */
  paths: Ignore;
  /** The names in metadata. Scanners are not consistent in how they capitalise "Label image". */
  names: Ignore;
  /** Whole local paths and URLs. */
  addresses: Ignore;
}

/** What `--exclude` leaves out. A pattern is one of a .gitignore, and also a path as the shell completes it. */
export class Exclusions {
  readonly #all: Rules | undefined;
  readonly #unmatched: Map<string, Rules>;

  constructor(patterns: string[] = [], sources: Source[] = []) {
    // `/data` may be meant for a folder in the source /data/scans. Nobody means to exclude all their sources.
    const coversAll = (rules: string[]): boolean =>
      sources.length > 0 &&
      sources.every(
        ({ kind, location }) => kind !== "table" && matches(compile(rules), [bare(location.source)]),
      );
    const rulesOf = (some: string[]): Rules => ({
      paths: compile(some.map(withSlashes)),
      names: compile(some, true),
      addresses: compile(
        some
          .map(withSlashes)
          .map(addressRules)
          .filter((rules) => !coversAll(rules))
          .flat(),
      ),
    });
    this.#all = patterns.length > 0 ? rulesOf(patterns) : undefined;
    const excluding = patterns.filter((pattern) => !pattern.startsWith("!"));
    this.#unmatched = new Map(excluding.map((pattern) => [pattern, rulesOf([pattern])]));
  }

  /** The patterns that nothing has matched so far. */
  get unmatched(): string[] {
    return [...this.#unmatched.keys()];
  }

  /** A folder, zip or group: by its path, with or without its source's prefix, or by where it lies. */
  hasPath(path: string, prefix: string, ...addresses: string[]): boolean {
    if (!this.#all) return false;
    const forms = [path, prefix ? path.slice(prefix.length + 1) : ""].map(bare);
    const places = addresses.flatMap(spellingsOf).map(bare);
    return this.#test((rules) => matches(rules.paths, forms) || matches(rules.addresses, places));
  }

  /** An image, by the name that its metadata gives it. */
  hasName(name = ""): boolean {
    return this.#test((rules) => matches(rules.names, [name.replaceAll("/", " ").trim()]));
  }

  #test(isMatch: (rules: Rules) => boolean): boolean {
    if (!this.#all || !isMatch(this.#all)) return false;
    for (const [pattern, rules] of this.#unmatched) if (isMatch(rules)) this.#unmatched.delete(pattern);
    return true;
  }
}

export function unmatchedWarning(pattern: string): Problem {
  return {
    path: "",
    message: `--exclude ${shellWord(pattern)} matched nothing.`,
    hint: "Give a path from here or from the source, a pattern like '*_old.zarr', or the name of a series. A table's row that has a thumbnail is known only by its cells: name its group, like slide.zarr/1.",
  };
}

function matches(rules: Ignore, folders: string[]): boolean {
  return folders.some((folder) => folder !== "" && rules.ignores(`${folder}/`));
}

/** On Windows a backslash parts names, and so cannot escape a wildcard. */
function withSlashes(pattern: string): string {
  return pattern.replaceAll(sep, "/");
}

/** Windows does not tell upper case from lower, so people there type either. */
function compile(lines: string[], ignorecase = onWindows()): Ignore {
  return ignore({ ignorecase, allowRelativePaths: true }).add(lines);
}

/** The rules for a pattern that may be a path. A bare name, or one that starts with a wildcard, is not. */
function addressRules(pattern: string): string[] {
  const [, negation, typed] = /^(!?)(.*)$/s.exec(pattern) as string[];
  const isPath = typed.includes("/") || existsSync(typed);
  if (!isPath || /^[^/]*[*?]/.test(typed)) return [];
  const literal = (text: string): string => text.replace(/[\\*?[\]]| $/g, "\\$&");
  // What comes before the first name with a wildcard is a plain folder, whose links can be resolved.
  const [, folder, wildcards = ""] = /^(.*?)(\/[^/]*[*?[].*)?$/s.exec(typed) as string[];
  const rule = (address: string, rest: string): string => `${negation}/${literal(bare(address))}${rest}`;
  const whole = (path: string): string[] => spellingsOf(isUrl(path) ? path : resolve(path));
  return [
    ...whole(typed).map((path) => rule(path, "")),
    // Without its slash, `D:` is the current folder on that drive.
    ...whole(folder.replace(/^[a-z]:$/i, "$&/")).map((path) => rule(path, wildcards)),
  ];
}

/** As it was given, and with its links resolved. */
function spellingsOf(address: string): string[] {
  return !isUrl(address) && existsSync(address) ? [address, realPath(address)] : [address];
}

/** With no scheme, no query, and no slash at either end. The root of a drive or share leaves a double one. */
function bare(address: string): string {
  return withoutSecrets(address)
    .replace(/^\w+:\/\//, "")
    .replaceAll(sep, "/")
    .replace(/\/{2,}/g, "/")
    .replace(/^\/+|\/+$/g, "");
}
