package batch

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/sample-greedy-gossip/sgg/internal/input"
)

// task is a Batch as a worker gets it: its cell's files travel once, and are only named here.
type task struct {
	Batch
	FileNames []string
}

// answer is what Runner.Run returned on the worker.
type answer struct {
	Trials   Outcome
	Error    string `json:",omitempty"`
	BadInput bool   `json:",omitempty"`
}

func encodeTask(batch *Batch) ([]byte, error) {
	t := task{*batch, slices.Collect(maps.Keys(batch.Cell.Files))}
	t.Cell = &Cell{ID: batch.Cell.ID, Config: batch.Cell.Config}
	return json.Marshal(&t)
}

func decodeAnswer(encoded []byte) (Outcome, error) {
	var a answer
	switch err := json.Unmarshal(encoded, &a); {
	case err != nil:
		return nil, fmt.Errorf("a worker's answer: %w", err)
	case a.BadInput:
		return a.Trials, input.Errorf("%s", a.Error)
	case a.Error != "":
		return a.Trials, errors.New(a.Error)
	}
	return a.Trials, nil
}

// Serve returns the worker's end of a Remote. Sent has the files that the coordinator has supplied.
func Serve(sent func(name string) ([]byte, bool)) func(context.Context, []byte) ([]byte, error) {
	var local Local
	return func(ctx context.Context, encoded []byte) ([]byte, error) {
		var t task
		if err := json.Unmarshal(encoded, &t); err != nil || t.Cell == nil {
			return nil, errors.Join(errors.New("a malformed batch"), err)
		}
		// Portable removes --certs, by which a peer could otherwise name a path on this machine.
		t.Cell.Config, t.Cell.Files = t.Cell.Config.Portable(), map[string][]byte{}
		for _, name := range t.FileNames {
			if content, found := sent(name); found {
				t.Cell.Files[name] = content
			}
		}
		outcome, err := local.Run(ctx, &t.Batch)
		a := answer{Trials: outcome, BadInput: errors.Is(err, input.ErrBad)}
		if err != nil {
			a.Error = err.Error()
		}
		return json.Marshal(&a)
	}
}
