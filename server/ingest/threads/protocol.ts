import type { CascadeRecipe } from '../../projects/cascade-recipe.js';
import type { Usage } from '../../store/projects/plugin-usage.js';
import type { CompactError } from '../keyed-error.js';
import type { Payload, Receipt } from '../protocols/payload.js';

export interface Setup {
  /** Of its interner, in characters. */
  tracesCapacity: number;
}

export interface Task {
  projectId: number;
  revision: number;
  /** Sent with the first task of a revision. */
  recipe: CascadeRecipe | undefined;
  receivedAt: Date;
  payload: Payload;
}

export interface Done {
  receipt: Receipt;
  errors: CompactError[];
}

export interface Reply {
  /** Unset where the task failed. The main thread then does it, and gives the reason. */
  results: (Done | undefined)[];
  usages: Usage[];
}
