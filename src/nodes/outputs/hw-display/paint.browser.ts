// Paints a frame in the dialog as the display would look.
import type { Module } from '../../../drivers/displays/display';
import type { Frame } from '../../../drivers/displays/render/frame';
import { COLON, POINT, SEGMENTS, type Digits } from '../../../drivers/displays/render/segments';

const MAX_SIZE = { width: 320, height: 240 };
const DIGIT = { width: 40, height: 60 };
/** The ends of each segment, as x, y, x, y on a grid of three by three. */
const STROKES: Readonly<Record<string, string>> = {
  ...{ a: '0020', b: '2021', c: '2122', d: '0222', e: '0102', f: '0001', g: '0111', G: '1121' },
  ...{ h: '0011', j: '1011', k: '2011', l: '0211', m: '1211', n: '2211' },
};

function paintDigits(pen: CanvasRenderingContext2D, { cells }: Frame, digits: Digits): void {
  const line = (lit: number, x1: number, y1: number, x2: number, y2: number) => {
    pen.strokeStyle = lit ? '#ff4030' : '#241412';
    pen.beginPath();
    pen.moveTo(x1, y1);
    pen.lineTo(x2, y2);
    pen.stroke();
  };
  Object.assign(pen, { lineWidth: 3.5, lineCap: 'round' });
  cells.forEach((cell, index) => {
    const left = index * DIGIT.width + 8;
    [...SEGMENTS.slice(0, digits.segments)].forEach((name, bit) => {
      const ends = name === 'g' && digits.segments === 7 ? '0121' : STROKES[name]!;
      const [x1 = 0, y1 = 0, x2 = 0, y2 = 0] = [...ends].map((step, at) =>
        at % 2 ? 10 + 20 * Number(step) : left + 11 * Number(step),
      );
      const [dx, dy] = [3 * Math.sign(x2 - x1), 3 * Math.sign(y2 - y1)];
      line(cell & (1 << bit), x1 + dx, y1 + dy, x2 - dx, y2 - dy);
    });
    if (digits.point) line(cell & POINT, left + 28, 50, left + 28, 50.1);
    if (digits.colon && index === 1)
      for (const y of [22, 38]) line(cell & COLON, left + 31, y, left + 31, y + 0.1);
  });
}

export function paint(canvas: HTMLCanvasElement, frame: Frame, module: Module): void {
  const { width, height, cells } = frame;
  const zoom = Math.max(
    1,
    Math.floor(Math.min(MAX_SIZE.width / width, MAX_SIZE.height / height, 12)),
  );
  const cell = 'segments' in module ? DIGIT : { width: zoom, height: zoom };
  Object.assign(canvas, { width: width * cell.width, height: height * cell.height });
  const pen = canvas.getContext('2d')!;
  pen.fillRect(0, 0, canvas.width, canvas.height);
  if ('segments' in module) return paintDigits(pen, frame, module);
  const isMatrix = zoom > 4;
  const [unset, set] =
    module.pixels === 'ink'
      ? ['#e8e8e0', '#202020']
      : isMatrix
        ? ['#241412', '#ff4030']
        : ['#000', '#d8f0ff'];
  const size = zoom - Number(isMatrix);
  cells.forEach((colour, at) => {
    const own = `#${(colour & 0xffffff).toString(16).padStart(6, '0')}`;
    pen.fillStyle = module.pixels === 'colour' ? own : colour ? set : unset;
    pen.fillRect((at % width) * zoom, Math.floor(at / width) * zoom, size, size);
  });
}
