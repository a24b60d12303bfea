/** What a search found. */
export interface SearchResult<M> {
  readonly bestModel: M;
  readonly metrics: readonly number[];
  readonly stdMetrics?: readonly number[];
  /** By fold, then by candidate. */
  readonly subModels?: readonly (readonly M[])[];
}
