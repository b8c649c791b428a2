export { bimode } from "./bimode/index.js";
export { scalpIssuer } from "./scalp-issuer/index.js";
export { harpPipe } from "./harp-pipe/index.js";

export { bimodal } from "./predictors/bimodal/index.js";
export { gshare } from "./predictors/gshare/index.js";
export { twoLevel } from "./predictors/two-level/index.js";
export { combining } from "./predictors/combining/index.js";
export { tournament } from "./predictors/tournament/index.js";
export { agree } from "./predictors/agree/index.js";
export { filter } from "./predictors/filter/index.js";
export { skewed } from "./predictors/skewed/index.js";
export { bimodePlus } from "./predictors/bimode-plus/index.js";
export { gsharePlus } from "./predictors/gshare-plus/index.js";
export { missBias } from "./predictors/miss-bias/index.js";
export { withMissBias } from "./predictors/miss-bias/add-on.js";
export { aliasDetector } from "./predictors/alias-detector/index.js";
export { historyFixup } from "./predictors/history-fixup/index.js";

export { valueHybrid } from "./predictors/value-hybrid/index.js";
export { bpvp } from "./predictors/bpvp/index.js";
export { bpru } from "./predictors/bpru/index.js";
export { reversalBound } from "./predictors/bpru/reversal-bound.js";
export { jrsConfidence } from "./predictors/jrs-confidence/index.js";
export { perceptronConfidence } from "./predictors/perceptron-confidence/index.js";
export { backwardBranch } from "./predictors/backward-branch/index.js";
export { pathMgap } from "./predictors/path-mgap/index.js";
export { registerMetapredictor } from "./predictors/register-metapredictor/index.js";
export { cachedCorrelated } from "./predictors/cached-correlated/index.js";

export { scalp } from "./processors/scalp/index.js";
export { hades } from "./processors/hades/index.js";
export { luiPipe } from "./processors/lui-pipe/index.js";
export { agiPipe } from "./processors/agi-pipe/index.js";
export { etriHarp } from "./processors/etri-harp/index.js";

export { earlePipe } from "./pipelines/earle-pipe/index.js";
export { davidsonController } from "./pipelines/davidson-controller/index.js";
export { csaMultiplier } from "./pipelines/csa-multiplier/index.js";
export { convergenceDivider } from "./pipelines/convergence-divider/index.js";
export { commonDataBus } from "./pipelines/common-data-bus/index.js";
export { vectorChain } from "./pipelines/vector-chain/index.js";
