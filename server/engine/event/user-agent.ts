export interface Product {
  name: string;
  version?: string;
}

type Signs = [name: string, sign: RegExp][];

/** Under the names that Sentry gives them. Each also names those that it is built on, so order matters. */
const BROWSERS: Signs = [
  ['Edge Mobile', /\bEdg(?:A|iOS)\/([\d.]+)/],
  ['Edge', /\bEdge?\/([\d.]+)/],
  ['Opera', /\bOPR\/([\d.]+)/],
  ['Samsung Internet', /\bSamsungBrowser\/([\d.]+)/],
  ['Electron', /\bElectron\/([\d.]+)/],
  ['Firefox iOS', /\bFxiOS\/([\d.]+)/],
  ['Firefox Mobile', /\b(?:Mobile|Tablet);.*\bFirefox\/([\d.]+)/],
  ['Firefox', /\bFirefox\/([\d.]+)/],
  ['Chrome Mobile iOS', /\bCriOS\/([\d.]+)/],
  ['HeadlessChrome', /\bHeadlessChrome\/([\d.]+)/],
  ['Chrome Mobile WebView', /; wv\).*\bChrome\/([\d.]+)/],
  ['Chrome Mobile', /\bChrome\/([\d.]+) Mobile\b/],
  ['Chrome', /\bChrome\/([\d.]+)/],
  ['Mobile Safari', /\bVersion\/([\d.]+) Mobile\/\w+ Safari\b/],
  ['Safari', /\bVersion\/([\d.]+) Safari\b/],
  ['IE', /\b(?:MSIE |Trident\/.*\brv:)([\d.]+)/],
];

const SYSTEMS: Signs = [
  ['Windows', /\bWindows NT (\d+)/],
  ['Android', /\bAndroid(?: ([\d.]+))?/],
  ['iOS', /\b(?:iPhone|CPU) OS ([\d_]+)/],
  ['Mac OS X', /\bMac OS X(?: ([\d_.]+))?/],
  ['Chrome OS', /\bCrOS\b/],
  ['Ubuntu', /\bUbuntu\b/],
  ['Linux', /\bLinux\b/],
];

const LONGEST_READ = 500;

export const browserOf = (userAgent: string) => productIn(userAgent, BROWSERS);
export const systemOf = (userAgent: string) => productIn(userAgent, SYSTEMS);

function productIn(userAgent: string, signs: Signs): Product | undefined {
  for (const [name, sign] of signs) {
    const found = sign.exec(userAgent.slice(0, LONGEST_READ));
    if (found) return { name, version: found[1]?.split(/[._]/, 3).join('.') };
  }
  return undefined;
}
