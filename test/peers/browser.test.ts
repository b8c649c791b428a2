import { statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { cli, scratch } from "../support/helpers.js";
import { run, shared } from "../support/peers.js";
import { AWKWARD } from "../support/report.js";

let browser;
beforeAll(async () => {
  browser = await chromium.launch({ executablePath: run("which", ["chromium"]).trim() });
}, 120_000);
afterAll(() => browser?.close());

/** A file in the browser. The test fails if it logs anything, or asks for anything but itself. */
async function visit(file, colorScheme = "light") {
  const page = await browser.newPage({ viewport: { width: 1400, height: 820 }, colorScheme });
  const noise = [];
  page.on("console", (message) => noise.push(message.text()));
  page.on("pageerror", (error) => noise.push(error.stack));
  page.on("request", (request) => request.url() === pathToFileURL(file).href || noise.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(noise).toEqual([]);
  });
  await page.goto(pathToFileURL(file).href);
  return page;
}

async function report(args, { files = {}, status = 0, colorScheme = undefined } = {}) {
  const cwd = scratch(files);
  expect(cli(["report", ...args], { cwd }).status).toBe(status);
  const file = join(cwd, "report.html");
  const page = await visit(file, colorScheme);
  const settled = () => page.waitForSelector("main:not(:has([aria-busy]))");
  const click = async (target) => (await target.click(), settled());
  await settled();
  return {
    page,
    bytes: statSync(file).size,
    click,
    press: (name) => click(page.getByRole("button", { name, exact: true })),
    tab: (name) => click(page.getByRole("tab", { name })),
    text: (selector) => page.locator(`${selector}:visible`).first().innerText(),
    all: (selector) => page.locator(selector).allTextContents(),
    async find(name) {
      await page.locator("input:visible").fill(name);
      await page.keyboard.press("Enter");
      await settled();
    },
  };
}

/** The pairs of texts in a schematic whose letters overlap. */
const overlaps = (page) =>
  page.evaluate(() => {
    const texts = [...document.querySelectorAll(".schematic text")].map((text) => ({
      text: text.textContent,
      box: text.getBoundingClientRect(),
    }));
    const shown = texts.filter(({ box }) => box.width > 0);
    const meets = (a, b) => a.left < b.right && b.left < a.right && Math.abs(a.top - b.top) < 0.75 * a.height;
    return shown.flatMap((a, at) =>
      shown.slice(0, at).flatMap((b) => (meets(a.box, b.box) ? `${a.text} / ${b.text}` : [])),
    );
  });

test.each([
  ["bimode", "choice", "light"],
  ["scalp-issuer", "fifo.queue0.stage0", "dark"],
  ["harp-pipe", "p2", "light"],
])("the page of %s is small, and every view opens with no overlapping text", async (design, instance, colorScheme) => {
  const { page, bytes, find, tab, text } = await report([design], { colorScheme });
  expect(bytes).toBeLessThan(10e6);
  expect(await overlaps(page)).toEqual([]);
  await find(instance);
  expect(await text(".trail")).toContain(instance.split(".").at(-1));
  expect(await overlaps(page)).toEqual([]);
  for (const [name, words] of Object.entries({
    Waveforms: `sim ${design} --open`,
    Timing: "Timing is met",
    Cost: "Toggle coverage",
  })) {
    await tab(name);
    expect(await text("[role=tabpanel]")).toContain(words);
  }
});

test("a module opens, then an operator in it, and Back returns", async () => {
  const { page, click, text, all } = await report(["a.ts"], { files: { "a.ts": AWKWARD }, status: 1 });
  await click(page.locator(".part.module"));
  expect(await all(".schematic text")).toEqual(expect.arrayContaining(["</script>", "<b>", "a&b"]));
  await click(page.locator(".part.operator"));
  // A ripple-carry adder of 8 bits has a half adder, then 7 stages with two XORs each.
  expect(await page.locator(".part.xor").count()).toBe(15);
  await page.goBack();
  await expect.poll(() => page.locator(".part.flipFlop").count()).toBe(1);
  expect(await text(".trail")).toContain("<em>");
});

test("names that look like markup are text in every view", async () => {
  const { page, find, tab, press, text } = await report(["a.ts"], { files: { "a.ts": AWKWARD }, status: 1 });
  expect(await page.title()).toContain("</title><u>");
  await press("Critical path");
  expect(await text(".steps")).toContain("// </script><img src=x>");
  await tab("Waveforms");
  for (const name of ["</script>", "<b>", "a&b"]) {
    await find(name);
    expect(await text(".wave.current .name")).toBe(`<em>.${name}`);
  }
  expect(await text(".marks")).toContain("<s>too much</s>");
  for (const name of ["Timing", "Cost"]) {
    await tab(name);
    expect(await text("[role=tabpanel]")).toContain("<em>");
  }
  expect(await page.locator("body :is(i, u, em, s, img), body b:not(.marks b)").count()).toBe(0);
});

test("waveforms zoom, pan, search, change radix and go to their marks", async () => {
  const { page, tab, press, find, click, text } = await report(["a.ts"], { files: { "a.ts": AWKWARD }, status: 1 });
  await tab("Waveforms");
  expect(await text(".cursor")).toBe("Cursor 214.999 ns, cycle 20");
  await click(page.locator(".marks .mismatch .link"));
  expect([await text(".wave.current .name"), await text(".wave.current output")]).toEqual(["total", "210"]);
  for (const [radix, value] of Object.entries({ hex: "0xd2", signed: "-46", binary: "0b11010010" })) {
    await page.getByLabel("Radix of total").selectOption(radix);
    expect(await text(".wave.current output")).toBe(value);
  }

  await find("<b>[1]");
  expect(await text(".wave.current output")).toBe("1");
  await find("em <b");
  await press("Next change");
  expect([await text(".cursor"), await text(".wave.current output")]).toEqual(["Cursor 315 ns, cycle 30", "217"]);

  const span = async () => (await text(".span")).match(/[\d.]+/g).map(Number);
  const length = async () => span().then(([from, to]) => to - from);
  const canvas = page.locator(".wave.current canvas");
  const picture = () => canvas.evaluate((each) => each.toDataURL());
  const [before, wide] = [await picture(), await length()];
  await press("Zoom in");
  expect(await length()).toBeCloseTo(wide / 2, 0);
  expect(await picture()).not.toBe(before);

  const [[from], { x, y, width }] = [await span(), await canvas.boundingBox()];
  await page.mouse.move(x + width / 4, y + 10);
  await page.mouse.down();
  await page.mouse.move(x + width / 2, y + 10);
  await page.mouse.up();
  expect((await span())[0]).toBeCloseTo(from - wide / 8, 0);
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, -300);
  await page.keyboard.up("Control");
  await expect.poll(length).toBeLessThan(wide / 4);

  await press("Fit");
  const [, end] = await span();
  await canvas.click({ position: { x: (width * 100) / end, y: 10 } });
  // The register has taken 9 steps of 7 by 100 ns.
  expect(await text(".wave.current output")).toBe("63");
});

test("the critical path can be followed from module to module, with its source lines", async () => {
  const { steps } = cli(["timing", "harp-pipe", "--json"]).json.criticalPath;
  const { page, tab, press, text } = await report(["harp-pipe", "--cycles", "10"]);
  await tab("Timing");
  await press("Draw it on the schematic");
  expect(await page.locator(".part.on-path").count()).toBe(steps.length - 1);
  expect(await overlaps(page)).toEqual([]);
  for (const { name, location } of steps) {
    await press("Next");
    expect(await text(".path-panel .current")).toMatch(
      new RegExp(`\\b${location.file.split("/").at(-1)}:${location.line}\\b`),
    );
    expect(await text(".path-panel .current .link")).toBe(name);
    expect(await page.locator(".trail .link").last().innerText()).toBe(name.split(".").at(-2));
    expect(await page.locator(".part.current").count()).toBe(1);
  }
  expect(await page.getByRole("button", { name: "Next", exact: true }).isDisabled()).toBe(true);
});

test("b17 is summarised, and its signals, path and waves are still within reach", async () => {
  const { page, bytes, find, press, text } = await report([shared("data/netlists/itc99/b17.bench")]);
  expect(bytes).toBeLessThan(10e6);
  expect(await page.locator(".part.summary").textContent()).toContain("1,415 flipFlop");
  await find("P1_REIP_REG_3_");
  expect(await page.locator(".part.nand").count()).toBeGreaterThan(10);
  expect(await overlaps(page)).toEqual([]);
  await press("Waveform");
  expect(await text(".wave.current .name")).toBe("P1_REIP_REG_3_");
  await page.goBack();
  await press("Critical path");
  await press("Next");
  expect(await text(".path-panel .current")).toContain("= DFF(");
});

test("the colours follow the system, and a button swaps them", async () => {
  const { page, press } = await report(["bimode", "--cycles", "5"], { colorScheme: "dark" });
  const brightness = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)[0]));
  expect(await brightness()).toBeLessThan(50);
  await press("Light or dark");
  expect(await brightness()).toBe(255);
});

test("the browser reads our SVG as XML", async () => {
  const cwd = scratch({ "a.ts": AWKWARD });
  cli(["elab", "a.ts", "-o", "a.svg"], { cwd });
  const page = await visit(join(cwd, "a.svg"));
  expect(await page.locator("parsererror").count()).toBe(0);
  expect(await page.locator("text").allTextContents()).toEqual(expect.arrayContaining(["<em>", "</script>", "a&b"]));
});
