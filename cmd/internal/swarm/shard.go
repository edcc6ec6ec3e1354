package swarm

import (
	"context"
	"fmt"
	"log/slog"
	"strconv"
	"strings"

	"saraband/field"
	"saraband/internal/input"
	"saraband/testbed/fleet"
	"saraband/wire"
	"saraband/wire/link"
)

// A Shard is one of several fixed shares of a field. 1 <= Number <= Count.
type Shard struct{ Number, Count int }

// ParseShard parses NUMBER/COUNT: "2/4" is the second of four.
func ParseShard(text string) (Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	number, errNumber := strconv.Atoi(before)
	count, errCount := strconv.Atoi(after)
	if errNumber != nil || errCount != nil || number < 1 || number > count {
		return Shard{}, input.Errorf("shard %q: write NUMBER/COUNT with a number from 1 to the count, such as 2/4", text)
	}
	return Shard{number, count}, nil
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Number, s.Count) }

// Of returns the shard's nodes, which are assigned round-robin.
func (s Shard) Of(nodes []field.Node) (own []field.Node) {
	for i := range nodes {
		if i%s.Count == s.Number-1 {
			own = append(own, nodes[i])
		}
	}
	return own
}

// Host runs an agent for each node until ctx ends, spread round-robin over the
// brokers. It fails if a first connection fails; after that, agents reconnect.
func Host(ctx context.Context, nodes []field.Node, testbed wire.Testbed, brokers []link.Config, log *slog.Logger) error {
	if err := fleet.CheckFiles(len(nodes), 1); err != nil {
		return err
	}
	cluster := roundRobin{brokers: brokers}
	agents, err := fleet.Connect(ctx, nodes, testbed, func(field.NodeID) (link.Config, error) { return cluster.next(), nil }, log)
	if err == nil {
		log.Info("hosting", "nodes", len(nodes), "testbed", testbed)
		<-ctx.Done()
		agents.StopAll()
	} else if ctx.Err() == nil {
		return err
	}
	return nil
}

// roundRobin spreads agents over the nodes of a cluster.
type roundRobin struct {
	brokers []link.Config
	taken   int
}

func (r *roundRobin) next() link.Config {
	r.taken++
	return r.brokers[(r.taken-1)%len(r.brokers)]
}
