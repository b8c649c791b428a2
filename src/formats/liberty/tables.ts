import type { Library } from "../../netlist/library/library.js";
import { Table } from "../../netlist/library/table.js";
import type { Statement } from "./syntax.js";

/** Which of a table's two arguments each variable is. */
const ARGUMENTS: Readonly<Record<string, 0 | 1 | undefined>> = {
  input_net_transition: 0,
  input_transition_time: 0,
  related_pin_transition: 0,
  total_output_net_capacitance: 1,
  constrained_pin_transition: 1,
};

export class TableReader {
  private readonly templates: ReadonlyMap<string, Statement>;

  constructor(
    group: Statement,
    private readonly units: Pick<Library, "timeUnit" | "capacitanceUnit">,
  ) {
    this.templates = new Map(group.all("lu_table_template").map((template) => [template.values[0], template]));
  }

  read(group: Statement): Table {
    const template = this.templates.get(group.values[0]);
    if (!template && group.values[0] !== "scalar") throw group.error(`there is no table template "${group.values[0]}"`);
    const axes = [[0], [0]];
    // The step in the file's list of values for each argument. Any other variable is taken at its first point.
    const strides = [0, 0];
    let size = 1;
    for (const dimension of [3, 2, 1]) {
      const variable = template?.text(`variable_${dimension}`);
      if (variable === undefined) continue;
      const index = group.find(`index_${dimension}`) ?? template!.find(`index_${dimension}`);
      if (!index) throw group.error(`this table has no index_${dimension}`);
      const points = index.numbers();
      if (points.some((point, at) => point <= points[at - 1]))
        throw index.error("the points of an index must increase");
      const argument = ARGUMENTS[variable];
      if (argument !== undefined) {
        const unit = variable.endsWith("capacitance") ? this.units.capacitanceUnit : this.units.timeUnit;
        axes[argument] = points.map((point) => point * unit);
        strides[argument] = size;
      } else if (!variable.startsWith("related_out")) throw group.error(`tables over ${variable} are not supported`);
      size *= points.length;
    }
    const values = group.find("values")?.numbers(size);
    if (!values) throw group.error("this table has no values");
    return new Table(axes[0], axes[1], (x, y) => values[x * strides[0] + y * strides[1]] * this.units.timeUnit);
  }
}
