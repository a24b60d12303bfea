export type { StringOrderType } from "../data/categories.ts";
export { Bucketizer, type BucketizerParams } from "./bucketizer.ts";
export type { ManyColumnsParams, OneColumnParams } from "./column_params.ts";
export { Imputer, ImputerModel, type ImputerParams } from "./imputer.ts";
export { IndexToString, type IndexToStringParams } from "./index_to_string.ts";
export type { HandleInvalid } from "./invalid.ts";
export {
  MinMaxScaler,
  MinMaxScalerModel,
  type MinMaxScalerParams,
} from "./min_max_scaler.ts";
export {
  OneHotEncoder,
  OneHotEncoderModel,
  type OneHotEncoderParams,
} from "./one_hot_encoder.ts";
export {
  StandardScaler,
  StandardScalerModel,
  type StandardScalerParams,
} from "./standard_scaler.ts";
export {
  StringIndexer,
  StringIndexerModel,
  type StringIndexerParams,
} from "./string_indexer.ts";
export {
  VectorAssembler,
  type VectorAssemblerParams,
} from "./vector_assembler.ts";
export {
  VectorIndexer,
  VectorIndexerModel,
  type VectorIndexerParams,
} from "./vector_indexer.ts";
export { VectorSlicer, type VectorSlicerParams } from "./vector_slicer.ts";
