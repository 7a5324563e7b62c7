import { test } from 'vitest';
import { compileText, passTests } from '../support/hdl.js';

test('a helper with wires of its own does not split the decision around it', async () => {
  const text = `
    def twice(x)
      wire doubled: UInt(3) = 0
      doubled := x * 2 if x != 3
      doubled
    end

    module Choose
      input op, x: UInt(2)
      output y: UInt(3)
      case op
      when 0 then y := 7
      when 1 then y := twice(x)
      else
        if op == 2
          y := 1
        else
          y := case x when 0 then 4 when 1 then 5 else 6 end
        end
      end
    end

    test "every arm" do
      dut = Choose.new(x: 1)
      [7, 2, 1, 5].each_with_index do |wanted, op|
        dut.op := op
        expect dut.y == wanted
      end
    end`;
  await passTests(compileText(text));
});
