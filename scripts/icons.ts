// Draws resources/icons/ from renderer/icon.svg: node scripts/icons.ts
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { installedPath } from '../project/installation.ts';
import { launchBrowser } from '../test/support/browser.ts';

type Images = ReadonlyMap<number, Buffer>;

const WINDOWS_SIZES = [16, 32, 48, 256];
const LINUX_SIZES = [16, 32, 48, 64, 128, 256, 512];
const MAC_TYPES = { ic11: 32, ic12: 64, ic07: 128, ic08: 256, ic09: 512 };

async function draw(sizes: readonly number[]): Promise<Images> {
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    await page.setContent(
      `<body style="margin: 0">${readFileSync(installedPath('renderer/icon.svg'), 'utf8')}`,
    );
    const images = new Map<number, Buffer>();
    for (const size of sizes) {
      await page.setViewportSize({ width: size, height: size });
      images.set(size, await page.screenshot({ omitBackground: true }));
    }
    return images;
  } finally {
    await browser.close();
  }
}

/** A header of 6 bytes, an entry of 16 for each image, then the PNG files. */
function windowsIcon(images: Images): Buffer {
  const files = WINDOWS_SIZES.map((size) => images.get(size)!);
  let offset = 6 + 16 * files.length;
  const entries = WINDOWS_SIZES.map((size, index) => {
    // Width and height, where 0 means 256; no palette; one plane; 32 bits a pixel.
    const entry = Buffer.concat([Buffer.from([size % 256, size % 256, 0, 0, 1, 0, 32, 0])], 16);
    entry.writeUInt32LE(files[index].length, 8);
    entry.writeUInt32LE(offset, 12);
    offset += files[index].length;
    return entry;
  });
  return Buffer.concat([Buffer.from([0, 0, 1, 0, files.length, 0]), ...entries, ...files]);
}

/** Nested chunks, each a type, a length that counts its own 8 bytes, and the contents. */
function macIcon(images: Images): Buffer {
  const chunk = (type: string, contents: Buffer): Buffer => {
    const whole = Buffer.concat([Buffer.from(type), Buffer.alloc(4), contents]);
    whole.writeUInt32BE(whole.length, 4);
    return whole;
  };
  return chunk(
    'icns',
    Buffer.concat(Object.entries(MAC_TYPES).map(([type, size]) => chunk(type, images.get(size)!))),
  );
}

const images = await draw(LINUX_SIZES);
mkdirSync(installedPath('resources/icons'), { recursive: true });
for (const [size, image] of images)
  writeFileSync(installedPath(`resources/icons/${size}x${size}.png`), image);
writeFileSync(installedPath('resources/icons/icon.ico'), windowsIcon(images));
writeFileSync(installedPath('resources/icons/icon.icns'), macIcon(images));
