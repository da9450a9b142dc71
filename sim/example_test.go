package sim_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

func ExampleRun() {
	result, err := sim.Run(context.Background(), sim.Config{
		Spec:   network.Spec{Topology: "ring", Nodes: 20, Field: "spike"},
		P:      new(0.3),
		Target: 1e-6,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: node 0 has %.4f\n", result.Stopped, result.Nodes[0].Value)
	// Output: target: node 0 has 0.0500
}

func ExampleObserver() {
	graph, err := network.New([]string{"roof", "cellar"}, [][2]int{{0, 1}})
	if err != nil {
		log.Fatal(err)
	}
	_, err = sim.Run(context.Background(), sim.Config{
		Instance: &network.Instance{Graph: graph, Values: []float64{21, 11}},
		Observers: []sim.Observer{{Event: func(event *sim.Event) error {
			fmt.Println(event.Type, event.Iteration, "leaves both at", event.PartnerValue+event.Delta)
			return nil
		}}},
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: exchange 1 leaves both at 16
}

func ExampleLoadConfig() {
	folder, err := os.MkdirTemp("", "sgg")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(folder) }()
	path := filepath.Join(folder, "config.yaml")

	saved := sim.Config{Spec: network.Spec{Topology: "ring", Nodes: 20}, P: new(0.3)}
	if err := saved.Save(path); err != nil {
		log.Fatal(err)
	}
	config, err := sim.LoadConfig(path)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(config.Topology, config.Nodes, *config.P)
	// Output: ring 20 0.3
}
