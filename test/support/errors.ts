/** Runs code that throws, and gives the error as a sender would report it. */
export function thrownBy(run) {
  try {
    run();
  } catch (error) {
    return { type: error.name, message: error.message, stack: error.stack };
  }
  throw new Error('The code did not throw.');
}

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** An error that is in a group of its own name, whatever else it says. */
export const bug = (name, more = {}) => ({ message: name, fingerprint: [name], ...more });
