format: hdlc-ir
version: 1
top: Everything
modules:
  - name: Scale
    at: everything.hdl:13:15
    external:
      name: Scale
      parameters:
        - {name: FACTOR, integer: -3}
        - {name: GAIN, real: 2.5}
        - {name: TITLE, string: 'a "quoted" word: yes'}
      verilog:
        text: |
          module Scale #(parameter FACTOR = 1, GAIN = 1.0, TITLE = "") (input [7:0] x, output [7:0] y);
            assign y = ~x;
          endmodule
      model: logic
    signals:
      - {name: x, width: 8, port: input, path: [x], at: everything.hdl:17:9}
      - {name: "y", width: 8, port: output, path: ["y"], at: everything.hdl:18:10}
    processes:
      - combinational:
          - {assign: "y", value: [not, x], at: everything.hdl:26:11}
  - name: Everything
    at: everything.hdl:29:8
    enums:
      - {name: Mode, width: 2, members: {idle: 0, busy: 2}}
      - {name: job_state, width: 1, members: {idle: 0, line_61: 1}}
    signals:
      - {name: clk, width: 1, port: input, type: clock, path: [clk], implicit: true, at: everything.hdl:29:8}
      - {name: rst, width: 1, port: input, path: [rst], implicit: true, at: everything.hdl:29:8}
      - {name: go, width: 1, port: input, path: [go], at: everything.hdl:30:9}
      - {name: "null", width: 1, port: input, path: ["null"], at: everything.hdl:30:13}
      - {name: pair_high, width: 4, port: input, type: {signed: true}, path: [pair, high], at: everything.hdl:31:9}
      - {name: pair_low, width: 4, port: input, type: {fraction: 2}, path: [pair, low], at: everything.hdl:31:9}
      - {name: word, width: 8, port: input, path: [word], at: everything.hdl:32:9}
      - {name: pin, width: 1, kind: pin, port: inout, path: [pin], pull: up, at: everything.hdl:33:9}
      - {name: wide, width: 100, kind: register, port: output, path: [wide], at: everything.hdl:34:14}
      - {name: mode, width: 2, kind: register, port: output, type: {enum: Mode}, path: [mode], at: everything.hdl:35:14}
      - {name: bits, width: 8, kind: register, port: output, path: [bits], init: 5, annotations: {keep: true, note: "on: two\nlines", weights: [1, 0.5], more: {deep: null}}, at: everything.hdl:36:14}
      - {name: scaled, width: 8, port: output, path: [scaled], at: everything.hdl:37:10}
      - {name: fetched, width: 8, port: output, path: [fetched], at: everything.hdl:37:18}
      - {name: total, width: 8, port: output, path: [total], at: everything.hdl:37:27}
      - {name: kind, width: 2, port: output, path: [kind], at: everything.hdl:38:10}
      - {name: contract_active, width: 1, at: everything.hdl:54:12}
      - {name: promised, width: 8, at: everything.hdl:54:12}
      - {name: ensures, width: 1, at: everything.hdl:54:36}
      - {name: job_alive, width: 1, path: [job, alive], at: everything.hdl:59:9}
      - {name: job_overflow, width: 1, path: [job, overflow], at: everything.hdl:59:9}
      - {name: toggle, width: 1, kind: register, port: output, path: [toggle], at: everything.hdl:66:16}
      - {name: job_state, width: 1, kind: register, type: {enum: job_state}, path: [job, state], at: everything.hdl:59:9}
      - {name: job_timer, width: 8, kind: register, at: everything.hdl:59:9}
    memories:
      - name: table
        width: 8
        depth: 5
        at: everything.hdl:39:7
        init: [1, 2, 255]
    instances:
      - name: scale
        module: Scale
        at: everything.hdl:44:13
        inputs:
          x: word
        outputs:
          "y": scaled
    processes:
      - combinational:
          - {assign: fetched, value: [read, table, [slice, word, 0, 3]], at: everything.hdl:45:3}
      - combinational:
          - case: word
            at: everything.hdl:49:8
            arms:
              - when: [b1------0]
                at: everything.hdl:50:8
                then:
                  - {assign: kind, value: 2'd1, at: everything.hdl:50:25}
              - when: [3, 4]
                at: everything.hdl:51:8
                then:
                  - {assign: kind, value: 2'd2, at: everything.hdl:51:18}
            else:
              - {assign: kind, value: 2'd0, at: everything.hdl:52:8}
      - combinational:
          - {assign: promised, value: word, at: everything.hdl:54:12}
      - combinational:
          - {assign: total, value: promised, at: everything.hdl:54:3}
      - combinational:
          - {assign: job_alive, value: [ne, job_state, job_state.idle], at: everything.hdl:59:9}
      - combinational:
          - {assign: job_overflow, value: 1'd0, at: everything.hdl:59:9}
      - combinational:
          - {assign: contract_active, value: 1'd1, at: everything.hdl:54:12}
      - combinational:
          - {assign: ensures, value: 1'd1, at: everything.hdl:54:36}
      - clock: clk
        edge: rise
        reset: {signal: rst, active: high}
        onReset:
          - {assign: wide, value: 100'h8000000000000000000000001, at: everything.hdl:34:14}
        body:
          - {assign: wide, value: [add, [lshr, wide, word], [sext, [slice, [sdiv, pair_high, 4'd3], 0, 3], 100]], at: everything.hdl:48:3}
          - assert: 1'd1
            source: ensures word <= 255
            fromContract: true
            at: everything.hdl:54:36
          - assert: [ne, word, 8'd7]
            source: word != 7
            message: ["word is ", {hex: word}]
            values:
              - {source: word, text: [{decimal: word}]}
            at: everything.hdl:55:3
          - cover: [eq, mode, Mode.busy]
            source: mode == Mode.busy
            at: everything.hdl:56:3
          - if:
              - when: go
                at: everything.hdl:57:42
                then:
                  - {print: [{choice: mode, options: [{value: 0, text: [idle]}, {value: 2, text: [busy]}], else: [{decimal: mode}]}, " {high: ", {decimal: pair_high, signed: true}, ", low: ", {decimal: pair_low, fraction: 2}, "} ", {char: word}], at: everything.hdl:57:3}
      - clock: clk
        edge: rise
        body:
          - if:
              - when: "null"
                at: everything.hdl:46:52
                then:
                  - {write: table, address: [slice, word, 0, 3], value: pair_high, at: everything.hdl:46:3}
          - {assign: bits, low: [slice, word, 0, 3], value: [slt, pair_high, 4'd0], at: everything.hdl:47:3}
      - clock: clk
        edge: fall
        reset: {signal: "null", active: low, async: true}
        onReset:
          - {assign: toggle, value: 1'd0, at: everything.hdl:66:16}
        body:
          - {assign: toggle, value: [not, toggle], at: everything.hdl:67:5}
      - clock: clk
        edge: rise
        reset: {signal: rst, active: high}
        onReset:
          - {assign: job_state, value: job_state.idle}
          - {assign: job_timer, value: 8'd0}
          - {assign: mode, value: Mode.idle, at: everything.hdl:35:14}
        body:
          - case: job_state
            arms:
              - when: [job_state.idle]
                then:
                  - if:
                      - when: go
                        then:
                          - {assign: mode, value: Mode.busy, at: everything.hdl:60:5}
                          - {assign: job_timer, value: word, at: everything.hdl:61:5}
                          - {assign: job_state, value: job_state.line_61}
              - when: [job_state.line_61]
                then:
                  - if:
                      - when: [ugt, job_timer, 8'd1]
                        then:
                          - {assign: job_timer, value: [sub, job_timer, 8'd1], at: everything.hdl:61:5}
                    else:
                      - {assign: mode, value: Mode.idle, at: everything.hdl:62:5}
                      - {assign: job_state, value: job_state.idle}
    pinDrivers:
      - {pin: pin, enable: go, value: [slice, word, 0, 1], at: everything.hdl:43:3}
    contracts:
      - results: [promised]
        active: contract_active
        at: everything.hdl:54:12
        ensures:
          - {signal: ensures, source: word <= 255, at: everything.hdl:54:36}
    stateMachines:
      - name: job
        register: job_state
        at: everything.hdl:59:9
        states:
          - name: idle
            at: everything.hdl:59:9
            transitions:
              - {to: line_61, conditions: [{holds: true, label: start}]}
          - name: line_61
            at: everything.hdl:61:5
            transitions:
              - {to: line_61, conditions: [{holds: true, label: counting}]}
              - {to: idle, conditions: [{holds: false, label: counting}]}
