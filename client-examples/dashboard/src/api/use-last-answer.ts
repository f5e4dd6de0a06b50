import { useState } from 'react';

/** The latest answer, with what was asked. It stays while the next question loads. */
export function useLastAnswer<Asked, Data>(asked: Asked, data: Data | undefined) {
  const [last, setLast] = useState<{ asked: Asked; data: Data }>();
  if (data !== undefined && data !== last?.data) setLast({ asked, data });
  return data === undefined ? last : { asked, data };
}
