import { Badge } from '../../components';
import type { FrameTrust } from '../../generated/graphql';

const WORDS: Record<FrameTrust, string> = {
  CONTEXT: 'Registers',
  CFI: 'Call-frame information',
  FRAME_POINTER: 'Frame pointer',
  SIGNAL: 'Signal context',
  INLINE: 'Inlined',
  SCAN: 'Scanned',
};

/** How a frame of a minidump was found. */
export function TrustBadge({ trust }: { trust: FrameTrust }) {
  return <Badge tone={trust === 'SCAN' ? 'warning' : 'neutral'}>{WORDS[trust]}</Badge>;
}
