import { z } from 'zod';

/** The person or token behind a request, whatever name it claims. The server's own token has no id. */
export const trueActorSchema = z.object({
  name: z.string(),
  personId: z.number().optional(),
  tokenId: z.number().optional(),
});

export type TrueActor = z.output<typeof trueActorSchema>;
