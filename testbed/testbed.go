// Package testbed puts a run together: the agents, their network, the planner
// and the store. Start at [Run].
package testbed

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/hex"
	"log/slog"
	"path/filepath"
	"time"

	"saraband/field/energy"
	"saraband/field/history"
	"saraband/internal/version"
	"saraband/planner"
	"saraband/planner/policy"
	"saraband/store/journal"
	"saraband/store/postgres"
	"saraband/testbed/mqttnet"
	"saraband/testbed/runfile"
)

// Options say where and how a run takes place. With virtual agents, none of them
// changes its result.
type Options struct {
	// Station carries the run over MQTT. Without one it is simulated in memory.
	Station *mqttnet.Station
	// Network, if there is no Station, replaces the simulation's own network and
	// virtual agents. [memnet.New] makes one for agents with other devices.
	Network planner.Network
	// Swarmed says that other processes host the run's virtual agents.
	Swarmed bool
	// ID is the run's id. The default is a [NewRunID].
	ID history.RunID
	// Out is the run's folder. The default is a new one under ./runs.
	Out string
	// DB is filled from the run's journal, unless it is nil.
	DB *postgres.Server
	// CatchUp is how long DB may take for the rest of a run that has ended. The
	// default is five minutes.
	CatchUp time.Duration
	// OnFollow is given what fills DB, which can say whether it is behind.
	OnFollow func(*postgres.Follower)
	// Watch sees each round once it is stored, and must not keep it.
	Watch func(*history.Round)
	// PlanAhead lets a simulation without a Console plan each round while the one before is
	// being stored. Watch then sees a round only when the next is planned, or the run ends.
	PlanAhead bool
	// OnCheckpoint sees each checkpoint once it is stored. Only external agents' runs have them.
	OnCheckpoint func(history.Checkpoint)
	// Console, unless nil, brings an operator's orders. OnOrder sees each once it is stored.
	Console *planner.Console
	OnOrder func(*history.Order)
	Log     *slog.Logger
}

// Result is the outcome of a run.
type Result struct {
	ID           history.RunID
	Dir          string
	Rounds       int
	Lifetimes    history.Lifetimes
	TimeAtTarget history.TimeAtTarget
	End          history.End
	// Behind, if not nil, says why the database lacks some of the journal.
	Behind error
	// Intrusions is zero in a run without intruders.
	Intrusions history.IntrusionTally
	// Books are the sum of the nodes' books at the start of the last round.
	Books energy.Books
	// PolicyFailures is zero unless the run has external agents; any other ends when its policy fails.
	PolicyFailures history.PolicyFailures
}

// Run executes a run and stores it. The end of ctx stops the run, which is
// no error. There is a result, error or not, once the run has a folder.
func Run(ctx context.Context, spec *runfile.Spec, o Options) (*Result, error) {
	run := describe(spec, cmp.Or(o.ID, NewRunID()))
	if o.Station != nil {
		run.Mode = history.OverMQTT
	}
	dir := cmp.Or(o.Out, filepath.Join("runs", run.StartedAt.Format("20060102-150405-")+string(run.ID[:6])))
	return newRunner(spec, run, dir, o).run(ctx, func() (*journal.Folder, error) {
		var files []journal.File
		for _, f := range spec.Files() {
			files = append(files, journal.File(f))
		}
		return journal.CreateFolder(dir, run, files...)
	})
}

// NewRunID draws an id for a run.
func NewRunID() history.RunID {
	var id [8]byte
	_, _ = rand.Read(id[:]) // it cannot fail
	return history.RunID(hex.EncodeToString(id[:]))
}

// describe returns the first record of a new run in memory.
func describe(spec *runfile.Spec, id history.RunID) history.Run {
	return history.Run{
		ID:             id,
		Name:           spec.Name,
		Mode:           history.InMemory,
		Policy:         spec.Policy,
		PolicyChecksum: policy.Checksum(spec.Policy),
		Seed:           spec.Seed,
		CoverageTarget: spec.CoverageTarget,
		Interval:       spec.Interval,
		Area:           spec.Area,
		Walls:          spec.Walls,
		Frame:          spec.Frame,
		Nodes:          spec.Nodes,
		Settings:       spec.Settings(),
		Version:        version.String(),
		StartedAt:      time.Now(),
	}
}

func plannerConfig(spec *runfile.Spec, run history.Run) planner.Config {
	return planner.Config{
		Rules:         spec.Rules,
		Run:           run,
		Sun:           spec.Sun,
		SARA:          spec.SARA,
		Epoch:         1,
		Open:          spec.Open,
		Rounds:        spec.Rounds,
		RideOut:       spec.RideOut,
		MaxUnwatched:  spec.MaxUnwatched,
		ReplanOnDeath: spec.ReplanOnDeath,
		Pace:          spec.Pace,
		Grace:         spec.Lease.Grace,
		FallbackOff:   spec.Lease.Off,
		Resend:        spec.Timeouts.Resend,
		StepTimeout:   spec.Timeouts.Step,
		Watch:         spec.Timeouts.Watch,
		Rejoin:        spec.Timeouts.Join,
	}
}
