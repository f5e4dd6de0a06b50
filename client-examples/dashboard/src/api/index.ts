export { graphql } from '../generated';
export { refresh } from './query-client';
export { ApiError, request } from './request';
export { useMutation } from './use-mutation';
export { POLL_MS, useQuery, type Query } from './use-query';
export { useSubscription } from './use-subscription';
