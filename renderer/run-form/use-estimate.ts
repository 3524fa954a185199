import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useEffect, useState } from 'react';
import type { RunRequest } from '../../project/operations/run.ts';
import { api, type RunEstimate } from '../api.ts';

const TYPING_MILLISECONDS = 400;

/** Asks once the request has stopped changing, and keeps the same method's last answer meanwhile. */
export function useEstimate(
  request: RunRequest & { project: string },
  enabled: boolean,
): UseQueryResult<RunEstimate> {
  const text = JSON.stringify(request);
  const [settled, setSettled] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), TYPING_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [text]);
  const isOfMethod = (JSON.parse(settled) as typeof request).method === request.method;
  const asked = isOfMethod ? settled : text;
  return useQuery({
    queryKey: ['estimate', request.method, asked],
    queryFn: () => api.run.estimate.query(JSON.parse(asked) as typeof request),
    placeholderData: (last, query) => (query?.queryKey[1] === request.method ? last : undefined),
    enabled,
  });
}
