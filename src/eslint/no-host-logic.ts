// Only the little of ESLint and TypeScript that the rule touches is described here, so that neither is needed to load it.

interface SyntaxNode {
  readonly type: string;
  readonly [property: string]: unknown;
}

interface CheckedType {
  /** The members of a union. */
  readonly types?: readonly CheckedType[];
  isUnion(): boolean;
  getConstraint(): CheckedType | undefined;
  getProperties(): readonly { readonly name: string }[];
}

interface RuleContext {
  readonly sourceCode: {
    readonly parserServices?: { getTypeAtLocation?(node: SyntaxNode): CheckedType; readonly program?: unknown };
  };
  report(problem: { node: SyntaxNode; messageId: string }): void;
}

type Listeners = Record<string, (node: SyntaxNode) => void>;

/** A union that may be `undefined` is not a signal: testing whether an optional one is there is fine. */
function isSignalType(type: CheckedType): boolean {
  const known = type.getConstraint() ?? type;
  if (known.isUnion()) return known.types!.every(isSignalType);
  return known.getProperties().some(({ name }) => name.startsWith("__@latchworkSignal"));
}

function create(context: RuleContext): Listeners {
  const services = context.sourceCode.parserServices;
  if (!services?.program)
    throw new Error(
      "latchwork/no-host-logic needs type information: use the configuration that latchwork/eslint exports.",
    );
  const isSignal = (node: unknown): boolean =>
    Boolean(node) && isSignalType(services.getTypeAtLocation!(node as SyntaxNode));
  const checkCondition = (node: unknown): void => {
    if (isSignal(node)) context.report({ node: node as SyntaxNode, messageId: "condition" });
  };
  const isNothing = (node: SyntaxNode): boolean => node.name === "undefined" || node.raw === "null";
  return {
    "IfStatement, ConditionalExpression, WhileStatement, DoWhileStatement, ForStatement": (node) =>
      checkCondition(node.test),
    "AssignmentExpression[operator='&&='], AssignmentExpression[operator='||=']": (node) => checkCondition(node.left),
    SwitchStatement: (node) => checkCondition(node.discriminant),
    "UnaryExpression[operator='!']": (node) => checkCondition(node.argument),
    "CallExpression[callee.name='Boolean']": (node) => checkCondition((node.arguments as unknown[])[0]),
    "LogicalExpression[operator!='??']": (node) => {
      const parent = node.parent as SyntaxNode;
      checkCondition(node.left);
      // In `if (flag && signal)` the whole has a mixed type, so the signal must be caught here.
      if (!isSignal(node) && (parent.test === node || parent.left === node || parent.operator === "!"))
        checkCondition(node.right);
    },
    "ExpressionStatement > CallExpression > MemberExpression.callee": (node) => {
      const method = (node.property as SyntaxNode).name;
      if (method !== "named" && isSignal(node.object) && isSignal(node.parent))
        context.report({ node: node.parent as SyntaxNode, messageId: "dropped" });
    },
    "BinaryExpression[operator=/^[!=]==?$/]": (node) => {
      const sides = [node.left, node.right] as SyntaxNode[];
      if (sides.some(isSignal) && !sides.some(isNothing)) context.report({ node, messageId: "comparison" });
    },
  };
}

export const noHostLogic: object = {
  meta: {
    type: "problem",
    docs: {
      description:
        "Refuse JavaScript's conditions and comparisons on signals, and results that are dropped: none makes hardware",
    },
    schema: [],
    messages: {
      condition:
        "To JavaScript a signal is always true, so this makes no hardware. Use when(), switchOn(), mux(), .and(), .or() or .not().",
      dropped: "An operator changes nothing, so this result is lost. To store it, write a.assign(a.add(1)).",
      comparison: "This compares JavaScript objects, not the values on the wires. Use .eq() or .ne().",
    },
  },
  create,
};
