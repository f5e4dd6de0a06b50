import { Button } from './button';

interface Props {
  name: string;
  order: string[];
  index: number;
  busy?: boolean;
  onReorder: (order: string[]) => void;
}

const STEPS = [
  { step: -1, word: 'up', arrow: '↑' },
  { step: 1, word: 'down', arrow: '↓' },
];

export function MoveButtons({ name, order, index, busy, onReorder }: Props) {
  const moved = (step: number) =>
    order.toSpliced(index, 1).toSpliced(index + step, 0, ...order.slice(index, index + 1));
  return STEPS.map(({ step, word, arrow }) => (
    <Button
      key={word}
      variant="quiet"
      aria-label={`Move ${name} ${word}`}
      busy={busy || order[index + step] === undefined}
      onClick={() => onReorder(moved(step))}
    >
      {arrow}
    </Button>
  ));
}
