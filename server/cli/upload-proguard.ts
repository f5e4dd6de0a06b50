import { packEach } from './upload-files.js';
import type { UploadKind } from './upload-kinds.js';

/** After R8's comments comes the first class, as in `com.shop.Cart -> a.b:`. */
const MAPPING_START = /^(?:[ \t]*(?:#.*)?\n)*[^\s#]\S* -> \S+:[ \t]*$/my;

export const proguardFiles: UploadKind = {
  name: 'proguard',
  recognises({ start }) {
    MAPPING_START.lastIndex = 0;
    // Without what a byte-order mark and UTF-16 add.
    return MAPPING_START.test(
      start
        .toString('latin1')
        .replaceAll('\r', '\n')
        .replace(/[^\t\n -~]/g, ''),
    );
  },
  pack: packEach,
};
