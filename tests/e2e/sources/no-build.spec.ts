import { pathToFileURL } from "node:url";
import { expect, expectLoaded } from "../../support/browser.ts";
import { expectTitles, png, shellFolder, shellPage, test } from "../hosts.ts";

const TABLE = `path,name,tissue,probes,view,page,image,patient
a.zarr,A,retina,"Spab,Nplp1",dorsal,7,left,Jane Roe
b.zarr,B,retina (adult),Nplp12,ventral,8,right,John Doe
c.zarr,C,,Spab,dorsal,8,left,Jane Roe
`;
const CONFIG = {
  dataUrl: "t.csv",
  title: "Our eyes",
  display: { titleColumn: "name" },
  filters: ["tissue", "view", "page"]
    .map((column) => ({ column, dataType: "string" }))
    .concat({ column: "probes", dataType: "csv" }),
};
const listing = (name: string) => `path,name\n${name}.zarr,${name}\n`;
const naming = (dataUrl: string) => ({ dataUrl, display: { titleColumn: "name" } });

// These tables name stores that are not there.
test.beforeEach(({ failingRequests: _ }) => {});

test("a new gallery says how to start, and opens a table from its form", async ({ page, gallery }) => {
  const site = await gallery({ "t.csv": listing("A") });
  await page.goto(site.url);
  await expect(page.getByRole("heading", { name: "Getting started" })).toBeVisible();
  await page.getByRole("textbox").fill("t.csv");
  await page.getByRole("button", { name: "Open table" }).click();
  await expectTitles(page, ["A"]);
  expect(site.asked).not.toContain("runtime.json");
});

test("opened as a file, it says that it needs a server", async ({ page, watch }) => {
  watch.origins.add("null");
  watch.ignored = /file:/;
  await page.goto(pathToFileURL(`${await shellFolder()}/index.html`).href);
  await expect(page.getByRole("main")).toContainText("needs a web server");
});

test("?data= wins over ?config=, that over CONFIG_URL, and that over config.json", async ({
  page,
  gallery,
}) => {
  const site = await gallery({ "runtime.json": { format: 1, configUrl: "docker.json" } });
  for (const name of ["config", "docker", "linked", "data"]) {
    site.files[`${name}.json`] = naming(`${name}.csv`);
    site.files[`${name}.csv`] = listing(name);
  }
  await page.goto(site.url);
  await expectTitles(page, ["config"]);
  const meta = '<meta name="zarrium-runtime" content="runtime.json">';
  site.files["index.html"] = (await shellPage()).replace("<head>", `<head>${meta}`);
  const queries = { docker: "", linked: "?config=linked.json", data: "?config=linked.json&data=data.csv" };
  for (const [name, query] of Object.entries(queries)) {
    await page.goto(site.url + query);
    await expectTitles(page, [name]);
    await expect(page.getByRole("note")).toHaveCount(0);
  }
  site.files["runtime.json"] = { format: 2 };
  await page.goto(site.url);
  await expect(page.getByRole("alert")).toContainText("runtime.json is not in a format");
});

test("Zarrcade's links show the same images", async ({ page, gallery }) => {
  const site = await gallery({ "config.json": CONFIG, "t.csv": TABLE });
  const links = {
    "search=ADULT": "B",
    "tissue=retina": "A",
    "tissue=ret": "AB",
    "Tissue=RETINA": "A",
    "tissue=None": "C",
    "probes=Nplp1": "A",
    "probes=Nplp": "",
    "probes=Spab&view=dorsal&search=retina": "A",
    "view=ventral": "B",
    "image=left": "AC",
    "col.page=8": "BC",
    "utm_source=mail": "ABC",
  };
  for (const [query, names] of Object.entries(links)) {
    await page.goto(`${site.url}?${query}`);
    await expect(page.getByRole("status"), query).toHaveText(
      names.length < 3 ? `${names.length} of 3 images` : "3 images",
    );
    await expectTitles(page, [...names]);
  }
  await expect(page).toHaveTitle("Our eyes");
  await page.getByRole("checkbox", { name: "7 1" }).check();
  await expect(page).toHaveURL(/&col\.page=7$/);

  await page.goto(`${site.url}?Tissue=RETINA`);
  await page.getByRole("checkbox", { name: "retina 1", checked: true }).click();
  await expectTitles(page, ["A", "B", "C"]);

  site.files["config.json"] = { ...CONFIG, display: { titleColumn: "name", pageSize: 2 } };
  await page.goto(`${site.url}?page=2`);
  await expectTitles(page, ["C"]);
  await page.goto(`${site.url}?tissue=None&detail=0`);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("A");
  await expect(page.getByRole("main")).toContainText("Spab, Nplp1");
  await expect(page.getByRole("term").filter({ hasText: "Name" })).toHaveCount(0);
});

test("paths start from the table, and base URLs and dataUrl from the page", async ({ page, gallery }) => {
  const config = { dataUrl: "tables/t.csv", data: { thumbnailColumn: "thumb" } };
  const bases = { ...config.data, baseUrl: "stores", thumbnailBaseUrl: "small/" };
  const site = await gallery({
    "configs/plain.json": config,
    "configs/bases.json": { ...config, data: bases },
    "configs/beside.json": { ...config, dataUrl: "../tables/t.csv" },
    "tables/t.csv": "path,thumb\nx/a%20b #1.zarr,a #1.png\n",
    "tables/a #1.png": await png(1),
    "small/a #1.png": await png(2),
  });
  const cases = { plain: ["tables", 1], bases: ["stores", 2], beside: ["tables", 1] };
  for (const [name, [folder, width]] of Object.entries(cases)) {
    await page.goto(`${site.url}?config=configs/${name}.json&detail=0`);
    await expect(page.getByLabel("Data URL")).toHaveValue(`${site.url}${folder}/x/a%20b%20%231.zarr`);
    await expect(page.getByRole("figure").getByRole("img")).toHaveJSProperty("naturalWidth", width);
  }
});

test("viewers follow their templates, with a glyph, a file or no icon", async ({ page, gallery }) => {
  const stock = ["neuroglancer.png", "vizarr_logo.png", "check.png", "aics_website-3d-cell-viewer.png"];
  const urlTemplate = "https://viewer.invalid/?u={ENCODED_URL}&n={NAME}&x={other}";
  const viewers = [...stock, "own.png", "gone.png"].map((icon) => ({ name: icon, icon, urlTemplate }));
  const site = await gallery({
    "config.json": {
      dataUrl: "t.csv",
      data: { thumbnailColumn: "thumb" },
      viewers: [
        ...viewers,
        { name: "Off", urlTemplate, enabled: false },
        { name: "Fiji", urlTemplate: "fiji://open?p={URL}" },
      ],
    },
    "t.csv": "path,thumb\ns3://bucket/a & b.zarr/,x.png\n",
    "icons/own.png": await png(4),
  });
  await page.goto(`${site.url}?detail=0`);
  const link = (name: string) => page.getByRole("link", { name });
  const { searchParams } = new URL((await link("own.png").getAttribute("href")) ?? "");
  expect(Object.fromEntries(searchParams)).toEqual({
    u: "https://bucket.s3.amazonaws.com/a%20&%20b.zarr/",
    n: "a & b",
    x: "{other}",
  });
  const glyphs = await Promise.all(stock.map((name) => link(name).locator("path").first().getAttribute("d")));
  const plain = await link("Fiji").locator("path").getAttribute("d");
  expect(new Set([...glyphs, plain]).size).toBe(5);
  await expectLoaded(link("own.png").locator("img"));
  await expect(link("gone.png").locator("img")).toHaveCount(0);
  await expect(link("Off")).toHaveCount(0);
  await expect(link("Fiji")).toHaveAttribute("href", /^fiji:/);
});

test("an omitted column is not shown, searched, filtered or offered", async ({ page, gallery }) => {
  const site = await gallery({
    "config.json": {
      ...naming("t.csv"),
      data: { omitColumns: ["Patient"] },
      filters: [{ column: "patient" }],
    },
    "t.csv": TABLE,
  });
  await page.goto(`${site.url}?patient=John+Doe`);
  await expectTitles(page, ["A", "B", "C"]);
  await expect(page.getByRole("link", { name: "Download the table" })).toHaveCount(0);
  await page.getByRole("searchbox").fill("Jane");
  await expectTitles(page, []);
  await page.goto(`${site.url}?detail=0`);
  await expect(page.getByRole("main")).toContainText("dorsal");
  expect(await page.content()).not.toContain("Jane");
});

test("a table as Excel saves it loads, and the config's slips are shown", async ({ page, gallery }) => {
  const site = await gallery({
    "config.json": { ...naming("t.csv"), titel: "Eyes", filters: [{ column: "tisue" }] },
    "t.csv": Buffer.from("Our list\r\n\r\nPath;NAME;tissue\r\na.zarr;Müller;retina\r\n", "latin1"),
  });
  await page.goto(site.url);
  await expectTitles(page, ["Müller"]);
  const warning = (pattern: RegExp) => page.getByRole("listitem").filter({ hasText: pattern });
  await expect(warning(/config\.json.*titel.*did you mean "title"/i)).toBeVisible();
  await expect(warning(/filters\[0\]\.column.*did you mean "tissue"/i)).toBeVisible();
  await expect(warning(/t\.csv.*Windows-1252/)).toBeVisible();
});

test("a table or config that does not load gets its cause", async ({ page, gallery, elsewhere }) => {
  const closed = await elsewhere({ "t.csv": TABLE, "c.json": CONFIG }, { cors: false });
  const site = await gallery({
    "page.csv": "<!DOCTYPE html><title>Sign in</title>",
    "quote.csv": 'path,name\na.zarr,"A\nb.zarr,B\n',
    "private.csv": 403,
    "busy.csv": 503,
    "comma.json": '{\n"title": "a"\n"dataUrl": "t.csv"}',
    "type.json": { display: { pageSize: "many" } },
  });
  const cases = {
    "data=gone.csv": /gone\.csv was not found/,
    "data=page.csv": /page\.csv is a web page/,
    "data=quote.csv": /quote\.csv.*row 2.*quote/,
    "data=private.csv": /private or missing/,
    "data=busy.csv": /answered 503/,
    "data=javascript:alert(1)": /is not a web address/,
    [`data=${closed.url}t.csv`]: /t\.csv is blocked by CORS.*Access-Control-Allow-Origin/,
    [`config=${closed.url}c.json`]: /c\.json is blocked by CORS/,
    "config=gone.json": /gone\.json was not found/,
    "config=page.csv": /is a web page/,
    "config=comma.json": /comma\.json.*line 3/,
    "config=type.json": /display\.pageSize/,
  };
  for (const [query, message] of Object.entries(cases)) {
    await page.goto(`${site.url}?${query}`);
    await expect(page.getByRole("alert")).toHaveText(message);
    await expect(page.getByRole("heading")).toContainText(query.startsWith("data") ? "table" : "config");
  }

  site.files["config.json"] = 404;
  await page.goto(site.url);
  await expect(page.getByRole("heading", { name: "Getting started" })).toBeVisible();
  await expect(page.getByText("config.json was not found")).toBeVisible();
});

test("an http table on an https page is named as mixed content", async ({ page, context, gallery }) => {
  const site = await gallery();
  // The test answers for this origin, and the browser itself stops the request for the table.
  const secure = "https://gallery.invalid";
  await context.route(`${secure}/**`, async (route) => {
    const url = route.request().url().replace(secure, new URL(site.url).origin);
    await route.fulfill({ response: await route.fetch({ url }) });
  });
  await page.goto(`${secure}${new URL(site.url).pathname}?data=http://tables.invalid/t.csv`);
  await expect(page.getByRole("alert")).toContainText("mixed content");
});

test("a path column is found however it is spelt", async ({ page, gallery }) => {
  const site = await gallery({ "t.csv": "file_id,file_path\n7,in/a.zarr\n8,in/b.zarr\n" });
  await page.goto(`${site.url}?data=t.csv`);
  await expectTitles(page, ["in/a", "in/b"]);
});
