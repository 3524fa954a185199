import { useEffect, useState, type Dispatch, type SetStateAction } from 'react';

const PREFIX = 'kept ';

/** State of the open project that outlasts a reload of the page. It must be plain JSON. */
export function useKeptState<Value>(name: string, initial: Value): [Value, Dispatch<SetStateAction<Value>>] {
  const [value, setValue] = useState(() => {
    const kept = sessionStorage.getItem(PREFIX + name);
    return kept === null ? initial : (JSON.parse(kept) as Value);
  });
  useEffect(() => sessionStorage.setItem(PREFIX + name, JSON.stringify(value)), [name, value]);
  return [value, setValue];
}

/** It names data sets and runs by id, which would mean others in another project. */
export function forgetKeptState(): void {
  for (const key of Object.keys(sessionStorage)) if (key.startsWith(PREFIX)) sessionStorage.removeItem(key);
}
