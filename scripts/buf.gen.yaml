version: v2
inputs:
  - directory: ../proto
plugins:
  - local: [go, tool, protoc-gen-go]
    out: ..
    opt: module=github.com/sample-greedy-gossip/sgg
