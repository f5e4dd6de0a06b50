import type { RuledFrame } from './model.js';

/** The frame categories that Sentry documents as built in, by the signs of their commonest members. */
const CATEGORIES: [category: string, name: RegExp | undefined, place: RegExp][] = [
  [
    'telemetry',
    /^(?:io\.sentry\b|sentry_|Sentry[A-Z.]|crashpad::|google_breakpad::|FIRCLS|kscrash)/,
    /(?:^|\/)(?:@sentry|sentry_sdk|@opentelemetry|opentelemetry|@bugsnag|dd-trace)\//,
  ],
  [
    'std',
    /^(?:(?:std|core|alloc)::|(?:java|javax|jdk|kotlin|System)\.)/,
    /^node:|(?:^|\/)lib(?:std)?c\+\+|(?:^|\/)libswiftCore|\/lib\/python[\d.]+\/(?!(?:site|dist)-packages)/,
  ],
  [
    'ui',
    /^(?:android\.(?:view|widget)\.|androidx\.compose\.)/,
    /(?:^|\/)(?:UIKit(?:Core)?|AppKit|SwiftUI|user32\.dll|libgtk-[^/]*)$|\/react-dom\//i,
  ],
  [
    'driver',
    undefined,
    /(?:^|\/)(?:libnvidia-|libGL|libvulkan|nvoglv|nvwgf2um|atio6axx|AGXMetal)[^/]*$/,
  ],
  [
    'system',
    undefined,
    /(?:^|\/)(?:lib(?:c|pthread)[.-]|libsystem_|libdispatch|(?:ntdll|kernel32|kernelbase)\.dll)[^/]*$|^\/(?:System\/Library|system\/lib)/i,
  ],
];

/** The category that a rule gave the frame, or else its built-in one. */
export function categoryOf(frame: RuledFrame): string | undefined {
  if (frame.category !== undefined) return frame.category;
  const names = [frame.module ?? '', frame.function ?? ''];
  const places = [frame.package ?? '', frame.file ?? ''].map((path) => path.replaceAll('\\', '/'));
  return CATEGORIES.find(
    ([, name, place]) =>
      names.some((text) => name?.test(text)) || places.some((text) => place.test(text)),
  )?.[0];
}
