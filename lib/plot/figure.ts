/** A picture as SVG text: a heading over rows of panels, each drawn by Observable Plot. */
import type * as Plot from '@observablehq/plot' with { 'resolution-mode': 'import' };
import { DOMImplementation, type Document, type Element, XMLSerializer } from '@xmldom/xmldom';
import { BOLD, fitted, FONT_SIZE } from './text';

export type PlotLibrary = typeof Plot;

/** The library is lent to a panel, because CommonJS can load it only asynchronously. */
export type Panel = (plot: PlotLibrary) => Plot.PlotOptions & { height: number };

export interface Figure {
  title: string;
  subtitle: string;
  /** From the top. Those of an inner list lie side by side, and state their widths. */
  panels: readonly (Panel | readonly Panel[])[];
}

const SVG = 'http://www.w3.org/2000/svg';
export const WIDTH = 760;
export const MARGIN_LEFT = 64;
export const MARGIN_RIGHT = 20;
const HEADING_HEIGHT = 48;
const FOOT_HEIGHT = 8;
const FONT = { 'font-family': 'Helvetica, Arial, DejaVu Sans, sans-serif', 'font-size': FONT_SIZE };
const TITLE_SIZE = 15;

type Attributes = Record<string, string | number>;

function withAttributes(element: Element, attributes: Attributes): Element {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

function add(document: Document, name: string, attributes: Attributes, text?: string): void {
  const element = withAttributes(document.createElementNS(SVG, name), attributes);
  if (text !== undefined) element.appendChild(document.createTextNode(text));
  document.documentElement?.appendChild(element);
}

/** Plot's style sheet is for web pages, and a tenth of a pixel is as fine as anyone sees. */
function compact(panel: Element): Element {
  for (const style of [...panel.getElementsByTagName('style')]) panel.removeChild(style);
  for (const path of panel.getElementsByTagName('path')) {
    const outline = path.getAttribute('d') ?? '';
    const rounded = outline.replace(
      /(?<!\d)\d+\.\d+/g,
      (text) => `${Number(Number(text).toFixed(1))}`,
    );
    path.setAttribute('d', rounded);
  }
  return panel;
}

export async function renderFigure({ title, subtitle, panels }: Figure): Promise<string> {
  const plot = await import('@observablehq/plot');
  const document = new DOMImplementation().createDocument(SVG, 'svg');
  const root = document.documentElement as Element;
  add(document, 'title', {}, title);
  add(document, 'rect', { width: '100%', height: '100%', fill: 'white' });
  const heading = { x: MARGIN_LEFT, y: 22, 'font-size': TITLE_SIZE, 'font-weight': 'bold' };
  const room = WIDTH - MARGIN_LEFT;
  add(document, 'text', heading, fitted(title, room, TITLE_SIZE * BOLD));
  add(document, 'text', { x: MARGIN_LEFT, y: 40, fill: '#555' }, subtitle);

  let y = HEADING_HEIGHT;
  for (const row of panels) {
    const frame = { width: WIDTH, marginLeft: MARGIN_LEFT, marginRight: MARGIN_RIGHT };
    const cells = [row].flat().map((panel) => ({ document, ...frame, ...panel(plot) }));
    let x = 0;
    for (const options of cells) {
      const place = { ...(x > 0 && { x }), y, ...FONT };
      root.appendChild(withAttributes(compact(plot.plot(options) as Element), place));
      x += options.width;
    }
    y += Math.max(...cells.map(({ height }) => height));
  }
  y += FOOT_HEIGHT;
  const size = { width: WIDTH, height: y, viewBox: `0 0 ${WIDTH} ${y}` };
  withAttributes(root, { ...size, ...FONT, color: 'black', role: 'img' });

  // XML has no escape for these characters, which a file's name can hold.
  const text = new XMLSerializer().serializeToString(document);
  return `${text.replace(/[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu, '?')}\n`;
}
