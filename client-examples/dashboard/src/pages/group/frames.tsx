import { Badge } from '../../components';
import { counted } from '../../format/count';
import type { ShownFrameFragment as Frame } from '../../generated/graphql';
import { nameOf, placeOf } from './frame-text';
import { pairsOf } from './pairs';
import { TrustBadge } from './trust-badge';

interface Run {
  first: Frame;
  frames: Frame[];
}

/** Neighbouring library frames make one run, and so do the repeats of a frame that recurses. */
function runsOf(frames: Frame[]): Run[] {
  const runs: Run[] = [];
  for (const frame of frames) {
    const last = runs.at(-1);
    const isRepeat =
      last && nameOf(last.first) === nameOf(frame) && placeOf(last.first) === placeOf(frame);
    if (last && (isRepeat || (!last.first.inApp && !frame.inApp))) last.frames.push(frame);
    else runs.push({ first: frame, frames: [frame] });
  }
  return runs;
}

export function Frames({ frames }: { frames: Frame[] }) {
  const topOfApp = frames.find(({ inApp }) => inApp);
  return (
    <ol className="plain-list frames">
      {runsOf(frames).map((run, index) => (
        <li key={index}>
          {run.first.inApp ? (
            <FrameView
              frame={run.first}
              repeats={run.frames.length}
              isOpen={run.first === topOfApp}
            />
          ) : (
            // With no frame of the application's, folding would hide the whole stack.
            <details className="library" open={!topOfApp}>
              <summary>{counted(run.frames.length, 'library frame')}</summary>
              {run.frames.map((frame, at) => (
                <FrameView key={at} frame={frame} />
              ))}
            </details>
          )}
        </li>
      ))}
    </ol>
  );
}

function FrameView({
  frame,
  repeats = 1,
  isOpen,
}: {
  frame: Frame;
  repeats?: number;
  isOpen?: boolean;
}) {
  const className = frame.inApp ? 'frame in-app' : 'frame';
  const heading = (
    <>
      <strong>{nameOf(frame)}</strong> <span className="muted">{placeOf(frame)}</span>{' '}
      {frame.trust && <TrustBadge trust={frame.trust} />}
      {repeats > 1 && <Badge>{repeats} times</Badge>}
      {frame.inApp && <Badge tone="accent">App</Badge>}
    </>
  );
  if (!frame.source && !frame.variables) return <div className={className}>{heading}</div>;
  return (
    <details open={isOpen}>
      <summary className={className}>{heading}</summary>
      {frame.source && <Source {...frame.source} number={frame.line} />}
      {!!frame.variables && <Variables variables={frame.variables} />}
    </details>
  );
}

function Source({
  before,
  line,
  after,
  number,
}: NonNullable<Frame['source']> & { number: Frame['line'] }) {
  return (
    <div className="source">
      {[...before, line, ...after].map((text, index) => (
        <div key={index} aria-current={index === before.length || undefined}>
          <span className="muted">{number ? number - before.length + index : ''}</span>
          <code>{text}</code>
        </div>
      ))}
    </div>
  );
}

function Variables({ variables }: { variables: unknown }) {
  return (
    <dl className="pairs variables" aria-label="Local variables">
      {pairsOf(variables).map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd className="mono verbatim">{value}</dd>
        </div>
      ))}
    </dl>
  );
}
