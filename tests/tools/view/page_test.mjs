// The page of s370 view, in headless Chromium. S370 and CHROMIUM name the programs.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const root = fileURLToPath(new URL("../../..", import.meta.url));
const hello = join(root, "examples/hello.asm");
const folder = mkdtempSync(join(tmpdir(), "s370-page-"));
let browser;
let pages = 0;

before(async () => {
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
});
after(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

const s370 = (...words) => spawnSync(process.env.S370, words, { cwd: folder, encoding: "utf8" });

function source(name, text) {
  writeFileSync(join(folder, name), text);
  return name;
}

/** A script error, a dialog or any request for another file fails the test. */
async function view(t, words, hash = "", options = {}) {
  const name = `${++pages}.html`;
  const { status, stderr } = s370("view", ...words, "-o", name);
  assert.ok(status === 0 || status === 3, stderr);
  const url = pathToFileURL(join(folder, name)).href;
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, ...options });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  page.on("request", (request) => request.url().startsWith(url) || faults.push(request.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url + hash);
  return page;
}

const registers = (page) =>
  page.$$eval("[data-register]", (all) => Object.fromEntries(all.map(({ dataset }) => [dataset.register, dataset.value])));

function registersOfRun(words, count) {
  const { gpr, fpr, cc, psw } = JSON.parse(s370("run", ...words, "--max-instructions", count, "--json", "-").stdout.split("\n").at(-2));
  return Object.fromEntries([...gpr.map((v, r) => [`R${r}`, v]), ...fpr.map((v, i) => [`F${2 * i}`, v]), ["CC", `${cc}`], ["PSW", psw]]);
}

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

for (const model of ["370-195", "360-50", "none"]) {
  test(`steps forwards and back with the registers of a run, under ${model}`, async (t) => {
    const words = [hello, "--model", model];
    const page = await view(t, words);
    for (let step = 0; step < 12; ++step) {
      assert.deepEqual(await registers(page), registersOfRun(words, step));
      await press(page, "ArrowRight");
    }
    await press(page, "End");
    assert.equal((await registers(page)).F0, "4116A09E667F3BCC");
    assert.match(await page.innerText("#step"), /Returned with code 0/);
    await press(page, "ArrowRight", "ArrowLeft");
    await page.click("#back");
    assert.deepEqual(await registers(page), registersOfRun(words, 35));
    await press(page, "Home", "ArrowLeft");
    assert.deepEqual(await registers(page), registersOfRun(words, 0));
    assert.equal(await page.isVisible("#unit"), model === "370-195");
    assert.equal(await page.isVisible("#timeline"), model !== "none");
  });
}

test("the address and the slider choose a step, also in a later window", async (t) => {
  const page = await view(t, [hello, "--skip", "10", "--count", "20"], "#step=14");
  assert.deepEqual(await registers(page), registersOfRun([hello], 14));
  assert.match(await page.innerText("#output"), /^Hello from/);
  await page.evaluate(() => (location.hash = "#step=3"));
  await page.waitForFunction(() => document.getElementById("place").textContent.startsWith("Instruction 13 "));
  await page.fill("#slider", "20");
  assert.deepEqual(await registers(page), registersOfRun([hello], 30));
  assert.match(await page.innerText("#step"), /program goes on/);
  await page.waitForFunction(() => location.hash === "#step=30");
});

test("a line leads to its next run, by mouse and by keyboard", async (t) => {
  const page = await view(t, [hello]);
  const place = async () => (await page.innerText("#place")).split(" ")[1];
  await page.click(".line:has-text('HDR')");
  assert.equal(await place(), "9");
  assert.match(await page.innerText("[aria-current]"), /HDR/);
  assert.deepEqual(await page.locator(".register.changed .name").allInnerTexts(), ["F0"]);
  await page.click(".line:has-text('HDR')");
  assert.equal(await place(), "14");
  await press(page, "ArrowUp", "Enter");
  assert.equal(await place(), "18");
  await press(page, "Shift+Enter");
  assert.equal(await place(), "13");
  const cycles = await page.locator(".line.ran .cycles").allInnerTexts();
  assert.equal(cycles.reduce((sum, text) => sum + Number(text), 0), JSON.parse(s370("run", hello, "--json", "-").stdout.split("\n")[1]).cycles);
});

test("shows digits, storage, output and the abend, and takes them back", async (t) => {
  const program = source("add.asm", `A CSECT
 USING A,15
 LE 0,=X'41100000'
 AE 0,=X'3E123456'
 STE 0,SUM
 XPRNT =C' done',5
 DER 0,2
SUM DC E'0'
 END
`);
  const page = await view(t, [program], "#step=2");
  assert.match(await page.innerText(".board"), /\.000123/);
  assert.equal(await page.innerText(".board .digits .guard"), "4");
  assert.equal(await page.innerText(".board .digits .lost"), "56");
  assert.match(await page.innerText(".board .error"), /-0\.270996 ulp/);
  const parts = await page.locator("[data-register=F0] > span").allInnerTexts();
  assert.deepEqual(parts, ["+", "41", ".10012300000000", "short", "= 1.0002775"]);
  await press(page, "ArrowRight");
  assert.match(await page.innerText(".touch.stored"), /SUM.*41100123.*was 00000000/s);
  await press(page, "End");
  assert.match(await page.innerText(".abend"), /ABEND S0CF/);
  assert.equal(await page.innerText("#output"), "done\n");
  await press(page, "ArrowLeft", "ArrowLeft");
  assert.equal(await page.locator(".abend").count(), 0);
  assert.equal(await page.innerText("#output"), "");
});

test("goes by cycles, and a station names the tag that it waits for", async (t) => {
  const page = await view(t, [hello], "#step=8");
  const cycle = async () => Number((await page.innerText("#place")).match(/cycle (\d+)/)[1]);
  const first = await cycle();
  await press(page, "Shift+ArrowRight", "Shift+ArrowRight", "Shift+ArrowRight", "Shift+ArrowLeft");
  assert.equal(await cycle(), first + 2);
  assert.match(await page.innerText("[data-resource='add stations']"), /A1\s+ADR 0,2\s+F2 ← M1/);
  assert.match(await page.innerText("[data-resource='multiply stations']"), /M1\s+DDR 2,0/);
  const senders = [];
  for (let i = 0; i < 16; ++i) {
    await page.click("#cycle-forward");
    senders.push(...(await page.locator("[data-resource='common data bus'] .tag").allInnerTexts()));
  }
  assert.deepEqual(senders.filter((tag) => !tag.startsWith("FLB")).slice(0, 2), ["M1", "A1"]);
  await page.selectOption("#slide-by", "cycles");
  await page.fill("#slider", `${first - 1}`);
  assert.match(await page.innerText("#place"), /^Instruction 8 /);
});

test("a line's next run is its very next, whatever the statement holds", async (t) => {
  source("twice.cpy", " LA 7,1(,7)\n");
  const program = source("runs.asm", ` MACRO
&N VISIT
&N LA 3,SUB
 BALR 4,3
 LR 5,5
 MEND
A CSECT
 USING A,15
 LA 2,3
SELF BCT 2,SELF
 LA 2,3
AGAIN VISIT
 BCT 2,AGAIN
 COPY TWICE
 LR 6,6
 COPY TWICE
 BR 14
SUB BR 4
 END
`);
  const runs = async (text, times, ...window) => {
    const page = await view(t, [program, ...window]);
    const steps = [];
    while (steps.length < times) {
      await page.locator(".line.ran", { hasText: text }).click();
      steps.push(Number((await page.innerText("#place")).split(" ")[1]));
    }
    return steps;
  };
  assert.deepEqual(await runs("SELF", 4), [2, 3, 4, 2]);
  assert.deepEqual(await runs("VISIT", 4), [6, 11, 16, 6]);
  assert.deepEqual(await runs("VISIT", 3, "--skip", "6"), [7, 11, 16]);
  assert.deepEqual(await runs("LA 7", 3), [21, 23, 21]);
});

for (const [name, skip] of [["newton.asm", 0], ["extended.asm", 20]]) {
  test(`the stations hold what the debugger says in every cycle of ${name}`, async (t) => {
    const program = join(root, "examples", name);
    const input = (skip ? `step ${skip}\n` : "") + "tick\n".repeat(120);
    const { stdout } = spawnSync(process.env.S370, ["debug", program], { input, encoding: "utf8" });
    const ticks = [...stdout.matchAll(/^Cycle (\d+)\n((?: {2}.*\n)+)/gm)].slice(1);
    assert.ok(ticks.length > 100);
    const page = await view(t, [program, "--skip", `${skip}`], `#cycle=${ticks[0][1]}`);
    const shown = await page.evaluate((length) => Array.from({ length }, () => {
      const texts = (box) => [...box.querySelectorAll(".text")].map((text) => text.textContent).sort();
      const boxes = [...document.querySelectorAll("[data-resource]")].map((box) => [box.dataset.resource, texts(box)]);
      document.getElementById("cycle-forward").click();
      return Object.fromEntries(boxes);
    }), ticks.length);
    ticks.forEach(([, cycle, lines], i) => {
      const held = [...lines.replace(/\n {3,}/g, " ").matchAll(/^ {2}(.+?) +\d+\/\d+ *(.*)$/gm)].map(([, resource, list]) => [
        resource,
        list.replace(/ \[.*?\]/g, "").split(", ").filter(Boolean).sort(),
      ]);
      assert.deepEqual([cycle, shown[i]], [cycle, Object.fromEntries(held)]);
    });
  });
}

test("the timeline has the letters of s370 timeline, in the same cycles", async (t) => {
  const page = await view(t, [hello, "--count", "10"], "#cycle=30", { viewport: { width: 2560, height: 1200 } });
  const lines = s370("timeline", hello, "--count", "10").stdout.split("\n");
  const expected = lines.slice(3, 13).map((line) => line.slice(lines[2].indexOf("|")).replace(/ {2}waits.*/, ""));
  const rows = await page.$$eval("#timeline > div:has(.cell)", (all) =>
    all.map((row) => [...row.querySelectorAll(".cell")].reduce((text, bar) => text.padEnd((bar.offsetLeft - 140) / 15) + bar.textContent, "")),
  );
  assert.deepEqual(rows, expected);
});

test("the keyboard reaches every panel and scrolls a wide one, and only the last move is announced", async (t) => {
  const program = source("wide.asm", `A CSECT
 USING A,15
 XPRNT T,133
 LR 1,1
 BR 14
T DC C' ',132C'X'
 END
`);
  const page = await view(t, [program], "#step=1");
  const order = [];
  while (order.at(-1) !== "output" && order.length < 20) {
    await press(page, "Tab");
    order.push(await page.evaluate(() => document.activeElement.id));
  }
  assert.equal(order.join(" "), "start back forward end cycle-back cycle-forward slider slide-by theme source step registers output");
  await press(page, "ArrowRight");
  await page.waitForFunction(() => document.getElementById("output").scrollLeft > 0);
  await press(page, "Tab", "ArrowRight", "ArrowRight");
  await page.waitForFunction(() => /^Instruction 3 .*BR 14. Returned/.test(document.querySelector("[role=status]").textContent));
  const whileMoving = await page.evaluate(() => {
    document.getElementById("back").click();
    return document.querySelector("[role=status]").textContent;
  });
  assert.match(whileMoving, /^Instruction 3 /);
});

for (const colorScheme of ["light", "dark"]) {
  test(`text has a contrast of 4.5 in ${colorScheme}, and a small screen shows the registers and the machine whole`, async (t) => {
    const page = await view(t, [hello], "#step=13", { colorScheme, viewport: { width: 1280, height: 720 } });
    const faint = await page.evaluate(() => {
      const brush = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
      const light = (colour) => {
        brush.fillStyle = colour;
        brush.fillRect(0, 0, 1, 1);
        const [r, g, b] = [...brush.getImageData(0, 0, 1, 1).data].map((c) => (c < 11 ? c / 3294 : ((c / 255 + 0.055) / 1.055) ** 2.4));
        return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
      };
      const behind = (element) => {
        const colour = getComputedStyle(element).backgroundColor;
        return colour === "rgba(0, 0, 0, 0)" ? behind(element.parentElement) : colour;
      };
      return [...document.querySelectorAll("body *")]
        .filter((element) => element.checkVisibility() && [...element.childNodes].some((node) => node.data?.trim()))
        .filter((element) => Math.abs(Math.log(light(getComputedStyle(element).color) / light(behind(element)))) < Math.log(4.5))
        .map((element) => element.outerHTML);
    });
    assert.deepEqual(faint, []);
    assert.deepEqual(await page.$$eval("#registers, #unit", (all) => all.map((each) => each.scrollHeight - each.clientHeight)), [0, 0]);
  });
}

test("the blackboard's digits stay under one another when many are lost", async (t) => {
  const program = source("lost.asm", `A CSECT
 USING A,15
 LD 0,=D'1'
 AD 0,=D'1E-16'
 BR 14
 END
`);
  for (const width of [360, 1280]) {
    const page = await view(t, [program], "#step=2", { viewport: { width, height: 720 } });
    assert.equal((await page.innerText(".digits .lost")).length, 13);
    const places = await page.$$eval(".board .fraction", (all) => all.map((each) => each.getClientRects()[0].left));
    assert.equal(new Set(places).size, 1);
  }
});

test("a long listing shows the current line", async (t) => {
  const page = await view(t, [source("long.asm", `A CSECT\n${" LA 2,1(,2)\n".repeat(3000)} BR 14\n END\n`)], "#step=2500");
  const [list, line] = [await page.locator("#source").boundingBox(), await page.locator(".line.current").boundingBox()];
  assert.ok(line.y > list.y && line.y + line.height < list.y + list.height);
  await page.mouse.click(line.x + 99, line.y + 2.5 * line.height);
  assert.equal((await registers(page)).R2, "000009C6");
});

test("shows correct digits, counting the instructions before the window", async (t) => {
  const page = await view(t, [join(root, "examples/tenth.asm"), "--accuracy", "--skip", "40000"], "#step=40003");
  assert.equal(await page.innerText("[data-register=F0] .accuracy"), "2.9 correct digits");
});

test("hostile text stays text", async (t) => {
  const hostile = "</script><!--<img src=x onerror=alert(1)>";
  const program = source("<img src=y>&.asm", `* ${hostile} /* style */ "recording goes here" \u2028
A CSECT
 USING A,15
 XPRNT T,L'T ${hostile}
 MVC T,T
 BR 14
T DC C' ${hostile}'
 END
`);
  const page = await view(t, [program], "#step=2");
  assert.equal(await page.innerText("#output"), `${hostile}\n`);
  assert.ok((await page.innerText("#source")).includes(`* ${hostile}`));
  assert.ok((await page.innerText("#step")).includes("</script><!--"));
  assert.equal(await page.innerText("#title"), program);
  assert.equal(await page.locator("img").count(), 0);
});

test("fits a narrow window, and follows the colour scheme", async (t) => {
  const page = await view(t, [join(root, "examples/extended.asm")], "#step=12", { viewport: { width: 360, height: 700 }, colorScheme: "dark" });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  const red = () => page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)[0]));
  assert.ok((await red()) < 64);
  await page.click("#theme");
  assert.ok((await red()) > 192);
});

test("ten thousand instructions of a deck are all there", async (t) => {
  const words = [join(root, "bench/workloads/compiled/lu.obj")];
  const page = await view(t, words, "#step=7777");
  assert.deepEqual(await registers(page), registersOfRun(words, 7777));
  await press(page, "End");
  assert.deepEqual(await registers(page), registersOfRun(words, 10000));
});
