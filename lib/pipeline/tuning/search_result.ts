/** What a search found. */
export interface SearchResult<M> {
  readonly bestModel: M;
  readonly metrics: readonly number[];
  readonly stdMetrics?: readonly number[];
  /** What the search told the user, apart from the notices of the best model. */
  readonly notices: readonly string[];
  /** By fold, then by candidate. */
  readonly subModels?: readonly (readonly M[])[];
}
