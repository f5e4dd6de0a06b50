import type { ArgBuilder } from '@pothos/core';
import type { Types } from './connection.js';

export function projectArg(arg: ArgBuilder<Types>) {
  return arg.string({ required: true, description: 'The slug of the project.' });
}

export function projectsArg(arg: ArgBuilder<Types>) {
  return arg.string({
    required: true,
    description: 'The slug of the project, or `*` for all that the token may read.',
  });
}
