/** Serial sections of brain tissue in an electron microscope. */
import { band, Plane, ramp, texture } from "./plane.ts";
import { eachInOval, indexAt, mosaic, scatter, toward, warpField } from "./shapes.ts";
import { COLORS, type Recipe, SIZE } from "./specimen.ts";

const SECTIONS = 6;

/** `myelinated` is the share of the larger processes that have a sheath. */
export function neuropil(gap: number, myelinated: number): Recipe {
  return (random) => {
    const warp = warpField(random, SIZE, 16, 4);
    const processes = scatter(random, SIZE, gap).map((site) => {
      const lead = gap * random.between(0, 1) ** 3;
      return {
        ...site,
        lead,
        course: random.angle(),
        tone: random.between(0.62, 0.84),
        sheath: lead > 0.1 * gap && random.chance(myelinated) ? 3 + lead / 6 : 0,
        hasVesicles: random.chance(0.4 * (1 - myelinated)),
        hasMitochondrion: lead > 0.2 * gap && random.chance(0.6),
      };
    });
    const vesicles = scatter(random, SIZE, 8, 1.2);
    const planes = Array.from({ length: SECTIONS }, (_, z) => {
      const sites = processes.map((process) => ({ ...process, ...toward(process, process.course, 0.6 * z) }));
      const { owner, depth } = mosaic(SIZE, sites, { reach: 1.7 * gap, rounding: 0.45 * gap, warp });
      const grain = texture(random, SIZE, 1.2);
      const plane = new Plane(SIZE).fill((i) => {
        const { tone, sheath } = sites[owner[i]];
        const wall = Math.max(
          band(1, 1.9, depth[i]),
          sheath && 1.25 * ramp(0, 1.5, depth[i]) * ramp(sheath + 2, sheath, depth[i]),
        );
        return (depth[i] < 0 ? 0.58 : tone) * (1 - 0.62 * wall) * (1 + 0.065 * grain[i]);
      });
      for (const point of vesicles) {
        const at = indexAt(SIZE, point);
        const { hasVesicles, sheath } = sites[owner[at]];
        if (depth[at] < 4 + sheath) continue;
        if (!hasVesicles) plane.spot(point.x, point.y, 1.1, -0.14);
        else {
          eachInOval(SIZE, { ...point, radius: 2.8, stretch: 1.1, angle: 0 }, 1.6, (i, r) => {
            plane.data[i] *= 1 - 0.45 * band(1, 0.55, r);
          });
        }
      }
      sites.forEach((site, id) => {
        if (!site.hasMitochondrion) return;
        const oval = {
          ...toward(site, 3 * site.course, 0.5 * site.lead),
          radius: 0.2 * gap + 0.15 * site.lead,
          stretch: 1.2 + site.course / 5,
          angle: site.course,
        };
        eachInOval(SIZE, oval, 1.1, (i, r) => {
          const cristae = Math.sin(
            (i % SIZE) * Math.cos(site.course) + (i / SIZE) * Math.sin(site.course) + 0.5 * grain[i],
          );
          const inside = owner[i] === id ? ramp(1.1, 0.95, r) * ramp(2, 4, depth[i] - site.sheath) : 0;
          plane.data[i] += inside * (0.4 + 0.09 * cristae - 0.17 * band(0.92, 0.18, r) - plane.data[i]);
        });
      });
      return plane.blurred(0.6);
    });
    return {
      channels: [{ name: "Electrons", color: COLORS.white, planes }],
      pixelSize: 0.008,
      series: { axis: "z", step: 0.03 },
      dtype: "uint8",
      photons: 600,
    };
  };
}
