import { useEffect, useState } from 'react';
import { inTurn } from '../api/in-turn';
import { refresh } from '../api/query-client';
import { token } from '../session/token';
import { createStore, useStore } from '../store';
import { Button } from './button';

const SHOWN_MS = 12_000;
const MOST_SHOWN = 3;

interface Toast {
  id: number;
  message: string;
  isFailure?: boolean;
  undo?: () => Promise<unknown>;
}

const toasts = createStore<Toast[]>([]);
let nextId = 0;

token.subscribe(() => toasts.set([]));

/** After `undo`, every query on screen is read again. */
export function toast(message: string, options: Pick<Toast, 'undo' | 'isFailure'> = {}): void {
  toasts.set([...toasts.get(), { id: nextId++, message, ...options }].slice(-MOST_SHOWN));
}

export function toastFailure(error: unknown): void {
  toast(error instanceof Error ? error.message : String(error), { isFailure: true });
}

/** It waits for an action that is under way. If that fails, an earlier one is not undone instead. */
export function undoLatest(): void {
  const firstToCome = nextId;
  void inTurn(async () => {
    const latest = toasts
      .get()
      .findLast(({ id, undo, isFailure }) => undo || (isFailure && id >= firstToCome));
    if (latest?.undo) await takeBack(latest);
  });
}

function dismiss(id: number): void {
  toasts.set(toasts.get().filter((other) => other.id !== id));
}

async function takeBack({ id, undo }: Toast): Promise<void> {
  dismiss(id);
  try {
    await undo?.();
    toast('Undone.');
  } catch (error) {
    toast(`Could not undo. ${error instanceof Error ? error.message : ''}`, {
      isFailure: true,
      undo,
    });
  }
  void refresh();
}

export function Toasts() {
  const shown = useStore(toasts);
  return (
    <section className="toasts" aria-label="Notices" aria-live="polite">
      {shown.map((item) => (
        <ToastItem key={item.id} item={item} />
      ))}
    </section>
  );
}

function ToastItem({ item }: { item: Toast }) {
  const [isHeld, setHeld] = useState(false);
  useEffect(() => {
    if (isHeld) return undefined;
    const timer = setTimeout(() => dismiss(item.id), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [isHeld, item.id]);
  return (
    <div
      className="toast"
      onPointerEnter={() => setHeld(true)}
      onPointerLeave={() => setHeld(false)}
      onFocus={() => setHeld(true)}
      onBlur={() => setHeld(false)}
    >
      <p className={item.isFailure ? 'problem' : undefined}>{item.message}</p>
      {item.undo && <Button onClick={() => void takeBack(item)}>Undo</Button>}
      <Button variant="quiet" aria-label="Dismiss" onClick={() => dismiss(item.id)}>
        ×
      </Button>
    </div>
  );
}
