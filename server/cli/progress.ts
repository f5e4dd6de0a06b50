const ON_A_TERMINAL_MS = 500;
const IN_A_LOG_MS = 5000;

/** Tells of a long run on standard error: in place on a terminal, and line by line elsewhere. */
export class Progress {
  readonly #interval = process.stderr.isTTY ? ON_A_TERMINAL_MS : IN_A_LOG_MS;
  #shownAt = Date.now();
  #isOnScreen = false;

  update(status: string): void {
    if (Date.now() - this.#shownAt < this.#interval) return;
    this.#shownAt = Date.now();
    this.clear();
    this.#isOnScreen = process.stderr.isTTY;
    process.stderr.write(this.#isOnScreen ? status : `${status}\n`);
  }

  clear(): void {
    if (this.#isOnScreen) process.stderr.write('\r\u001B[K');
    this.#isOnScreen = false;
  }
}
