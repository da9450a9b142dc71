version: "2"

run:
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocognit
    - intrange
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usetesting
  settings:
    gocognit:
      min-complexity: 35
    misspell:
      locale: UK
      mode: restricted
      ignore-rules: [color, randomized] # an API, and the title of a paper
    # Imports run one way: cmd -> sim -> actors -> messages.
    depguard:
      rules:
        below-sim:
          files: ["${base-path}/actors/**", "${base-path}/internal/**", "${base-path}/messages/**", "!$test"]
          deny:
            - pkg: github.com/sample-greedy-gossip/sgg/sim
              desc: what lies below sim must not import it
        only-actors-know-protoactor:
          files: ["$all", "!${base-path}/actors/**"]
          deny:
            - pkg: github.com/asynkron/protoactor-go
              desc: only actors knows Proto.Actor
        pure-protocols:
          list-mode: strict
          files: ["${base-path}/actors/protocol/*.go", "!$test"]
          allow: [fmt, math$, slices, sync$, time, google.golang.org/protobuf/proto, github.com/sample-greedy-gossip/sgg/messages]
        networks-know-no-gossip:
          files: ["${base-path}/sim/network/**", "!$test"]
          deny:
            - pkg: github.com/sample-greedy-gossip/sgg/actors
              desc: a network knows nothing of gossip
        keyed-randomness:
          files: ["$all", "!$test"]
          deny:
            - pkg: math/rand
              desc: draw from internal/keyed, so that a seed fixes every run
  exclusions:
    presets: [std-error-handling]

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/sample-greedy-gossip/sgg]
