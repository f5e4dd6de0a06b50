interface Props {
  counts: number[];
  label: string;
  className: string;
  /** The bar to pick out. */
  active?: number;
  onPoint?: (index: number | undefined) => void;
}

const HEIGHT = 100;
/** Keeps one error visible beside thousands, and an empty bucket as a baseline. */
const LEAST_HEIGHT = 5;
const BASELINE = 2;

export function Bars({ counts, label, className, active, onPoint }: Props) {
  const most = Math.max(1, ...counts);
  return (
    <svg
      role="img"
      aria-label={label}
      className={`bars ${className}`}
      viewBox={`0 0 ${counts.length} ${HEIGHT}`}
      preserveAspectRatio="none"
      onPointerLeave={() => onPoint?.(undefined)}
      onPointerMove={({ currentTarget, clientX }) => {
        const { left, width } = currentTarget.getBoundingClientRect();
        onPoint?.(Math.floor(((clientX - left) / width) * counts.length));
      }}
    >
      {counts.map((count, index) => {
        const height = count ? Math.max(LEAST_HEIGHT, (count / most) * HEIGHT) : BASELINE;
        const kind = index === active ? 'active' : count ? undefined : 'empty';
        return (
          <rect
            key={index}
            className={kind}
            x={index + 0.1}
            y={HEIGHT - height}
            width={0.8}
            height={height}
          />
        );
      })}
    </svg>
  );
}
