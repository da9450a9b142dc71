# The tools are pinned in scripts/go.mod, so that those who only build or test never download them.
LINT = "$$(cd scripts && go tool -n golangci-lint)"

.PHONY: build test lint generate bench soak

build:
	go build -o bin/sgg ./cmd/sgg

test:
	go test $(TESTFLAGS) ./...

lint:
	go vet ./...
	$(LINT) run ./...

generate:
	scripts/generate.sh

bench: build
	scripts/bench.sh $(PARTS)

soak:
	go test ./sim -run TestTotalsAccountForTheSum -timeout 0 -cases 10000
