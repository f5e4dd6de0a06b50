export const SCRUBBED = '[scrubbed]';
