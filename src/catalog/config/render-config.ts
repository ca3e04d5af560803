import { z } from "zod";

const percent = z.number().min(0).max(100);

const extra = (what: string, usual = "true") =>
  z.boolean().optional().describe(`Whether an image's page has ${what}. Default: ${usual}.`);

/** Each key, except the last four, is also a flag of `build` and `mips`, which wins over it. */
const settingsSchema = z.object({
  projection: z
    .enum(["auto", "max", "min", "mean", "slice"])
    .optional()
    .describe('How a volume is flattened. Default: "auto".'),
  budget: z
    .number()
    .positive()
    .optional()
    .describe(
      "The most decoded bytes to read for one image. Default: 16 GiB from a disk, 1 GiB over a network.",
    ),
  contrast: z
    .enum(["faithful", "stretch"])
    .optional()
    .describe('"stretch" is Zarrcade\'s contrast, which any key below turns on too. Default: "faithful".'),
  pLower: percent.optional().describe("The percentile that becomes black. Default: 0.1."),
  pUpper: percent.optional().describe("The percentile that becomes full colour. Default: 99.5."),
  maxGain: z.number().positive().optional().describe("The most that values are multiplied by. Default: 8."),
  targetMax: z
    .number()
    .positive()
    .optional()
    .describe("The value that the upper percentile is stretched to. Default: 65535."),
  ignoreZeros: z
    .boolean()
    .optional()
    .describe("Whether zeros are left out of the statistics. Default: false."),
  kBg: z
    .number()
    .optional()
    .describe("Black is raised to this many sigmas above the background. Default: off."),
  minDynamic: z
    .number()
    .positive()
    .optional()
    .describe("The least range between the percentiles. Default: 1e-6."),
  claheLimit: z
    .number()
    .min(0)
    .optional()
    .describe("CLAHE's clip limit, as scikit-image means it. Default: 0.02."),
  channelSwitches: extra("a switch for each channel", "true, but false for the fields of a plate"),
  labelOutlines: extra("outlines of its labels"),
  slider: extra("a slider through Z or time"),
  sideViews: extra("side views of a volume"),
});

const index = z.int().min(0);

const ruleSchema = settingsSchema.extend({
  match: z.string().min(1).describe("The images that the rule is for: a pattern as for `--exclude`."),
  z: index.optional().describe('The plane to show, from 0. With no projection, it means "slice".'),
  t: index.optional().describe("The time point to show, from 0."),
  channels: z
    .array(z.union([z.string(), index]))
    .min(1)
    .optional()
    .describe("The channels to show, by name or by index from 0."),
});

export type RenderRule = z.output<typeof ruleSchema>;

export const renderSchema = settingsSchema.extend({
  rules: z
    .array(ruleSchema)
    .optional()
    .describe(
      "Settings for some images: any key above, and those below. They win over the rest, and later rules win key by key.",
    ),
});
