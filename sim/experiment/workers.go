package experiment

import (
	"context"

	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/experiment/internal/batch"
	"github.com/sample-greedy-gossip/sgg/sim/internal/dispatch"
)

// WorkerTrials is the Trials of a [sim.Worker] that serves experiments.
func WorkerTrials(sent func(name string) ([]byte, bool)) func(ctx context.Context, batch []byte) ([]byte, error) {
	return batch.Serve(sent)
}

// useWorkers has the trials go to the workers that the Config names, if it names any. It connects to none of them yet.
func (o *Options) useWorkers(config *sim.Config) error {
	if o.remote != nil {
		return nil // the sweeps of one experiment share their workers
	}
	roster, err := dispatch.Roster(config.Workers, config.Certs, config.ReplyTo, config.WorkerTimeout)
	if roster == nil {
		return err
	}
	if config.Instance != nil {
		return dispatch.ErrInstance
	}
	if o.Threads != 0 {
		o.note("--threads is not used: each worker has a --threads of its own")
	}
	o.remote = batch.NewRemote(roster, dispatch.Notifier(config.Notify))
	return nil
}

func (o *Options) releaseWorkers() {
	if o.remote != nil {
		o.remote.Close()
	}
}
