package testbed

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime"
	"time"

	"saraband/field"
	"saraband/field/history"
	"saraband/internal/say"
	"saraband/planner"
	"saraband/planner/policy"
	"saraband/store/journal"
	"saraband/store/postgres"
	"saraband/testbed/internal/fault"
	"saraband/testbed/internal/intrusion"
	"saraband/testbed/memnet"
	"saraband/testbed/mqttnet"
	"saraband/testbed/runfile"
)

// How long the database may take to catch up with a run that has ended, and
// with one that is to be resumed anyway.
const (
	catchUpAtEnd     = 5 * time.Minute
	catchUpAtSuspend = 3 * time.Second
)

// runner executes a new or resumed run, until it ends or is suspended.
type runner struct {
	Options
	spec        *runfile.Spec
	cfg         planner.Config
	result      *Result
	host        func([]field.Node) // starts the virtual agents of added nodes
	pending     []history.Event    // for the next round to record
	unconfirmed history.Cause      // as last logged
	below       bool               // likewise, that coverage is below the target

	joined     []field.Node            // that the spec does not list
	mismatches map[field.NodeID]string // as last logged
}

func newRunner(spec *runfile.Spec, run history.Run, dir string, o Options) *runner {
	o.Log = cmp.Or(o.Log, slog.New(slog.DiscardHandler))
	r := &runner{
		Options: o, spec: spec, cfg: plannerConfig(spec, run), host: func([]field.Node) {},
		result: &Result{
			ID: run.ID, Dir: dir, Lifetimes: history.NewLifetimes(run.CoverageTarget), TimeAtTarget: history.TimeAtTarget{Target: run.CoverageTarget},
		},
	}
	r.cfg.External = spec.External && !r.simulated()
	r.cfg.Unattended = r.simulated() || spec.Pace == 0
	if !r.cfg.External { // a simulation of external agents must end too
		r.cfg.Rounds = cmp.Or(spec.Rounds, spec.SunRounds())
	}
	return r
}

// readClock tells the planner how much time has passed, and how much is left.
func (r *runner) readClock() {
	if r.spec.TimeLimit > 0 {
		r.cfg.TimeLeft = cmp.Or(r.spec.TimeLimit-time.Since(r.cfg.Run.StartedAt), -1)
	}
	if !r.cfg.Last.At.IsZero() {
		r.cfg.Downtime = time.Since(r.cfg.Last.At)
	}
}

func (r *runner) run(ctx context.Context, openFolder func() (*journal.Folder, error)) (*Result, error) {
	if _, err := policy.Lookup(r.spec.Policy); err != nil {
		return nil, err
	}
	// The network comes first, so that missing nodes leave no empty run behind.
	net := r.Network
	switch {
	case r.Station != nil:
		mqtt, err := r.Station.Join(ctx, r.spec, mqttnet.JoinOptions{Run: r.cfg.Run.ID, Swarmed: r.Swarmed, Resumed: r.cfg.Past != nil})
		if err != nil {
			return nil, err
		}
		defer mqtt.Close()
		net, r.cfg.Absent, r.cfg.Epoch, r.cfg.Diagnose = mqtt, mqtt.Absent, mqtt.Epoch, mqtt.Diagnose
		r.logMismatches()
	case r.simulated():
		// Virtual agents in memory do not fall silent unannounced.
		net, r.cfg.Watch = memnet.Virtual(r.spec.Nodes, runtime.GOMAXPROCS(0)), 0
	default:
		r.cfg.Epoch = time.Now().UnixMilli() // the caller's agents may have obeyed an earlier run
	}
	folder, err := openFolder()
	if err != nil {
		return nil, err
	}
	if r.DB != nil {
		follower := r.DB.Follow(ctx, r.result.Dir, r.Log)
		defer r.catchUp(ctx, follower)
		if r.OnFollow != nil {
			r.OnFollow(follower)
		}
	}

	lostLead := r.lead(ctx, net, folder)
	switch end := r.result.End; end.Status {
	case "":
		return r.result, errors.Join(lostLead, folder.Close())
	case history.Failed:
		advice := "continue with run --resume"
		if policy.Checksum(r.spec.Policy) != "" {
			advice += " and the same --policies"
		}
		err = fmt.Errorf("the run failed after %s: %s; fix that, then %s", say.Count(r.result.Rounds, "round"), end.Reason, advice)
	}
	return r.result, errors.Join(err, folder.Finish(r.result.End))
}

// simulated reports whether the run's agents are virtual ones in memory.
func (r *runner) simulated() bool { return r.Station == nil && r.Network == nil }

// lead runs the planner. If another planner takes the testbed over, it suspends
// the run and returns an error.
func (r *runner) lead(ctx context.Context, net planner.Network, folder *journal.Folder) (lostLead error) {
	var store func([]history.Detection) error
	if mqtt, ok := net.(*mqttnet.Network); ok {
		r.host, store = mqtt.Host, folder.AppendDetections
		var stopLeading func() error
		ctx, stopLeading = mqtt.Lead(ctx)
		defer func() { lostLead = stopLeading() }()
	}
	net = intrusion.Wrap(ctx, r.spec.Intruders, r.cfg, net, store)
	r.readClock()
	r.cfg.OnCheckpoint = func(c history.Checkpoint) error {
		if err := folder.AppendCheckpoint(c); err != nil {
			return err
		}
		r.result.TimeAtTarget.Extend(c.Elapsed)
		r.logCheckpoint(c)
		if r.OnCheckpoint != nil {
			r.OnCheckpoint(c)
		}
		return nil
	}

	r.cfg.Console, r.cfg.OnOrder = r.Console, func(o *history.Order) error {
		if err := folder.AppendOrder(o); err != nil {
			return err
		}
		r.host(o.Added)
		if r.OnOrder != nil {
			r.OnOrder(o)
		}
		return nil
	}
	for _, o := range r.cfg.Waiting {
		r.host(o.Added)
	}

	r.result.End = r.planAndStore(ctx, net, folder)
	return nil
}

// planAndStore runs the planner, and stores its rounds.
func (r *runner) planAndStore(ctx context.Context, net planner.Network, folder *journal.Folder) history.End {
	rounds, began := recorder{folder: folder, count: r.count}, time.Now()
	ahead := r.PlanAhead && r.simulated() && r.Console == nil // then only rounds go to the folder
	end := r.plan(ctx, net, func(round *history.Round) error {
		if r.simulated() {
			round.PlanTime += time.Since(began) // in memory, computing takes no network time
			defer func() { began = time.Now() }()
		}
		round.Events, r.pending = append(r.pending, round.Events...), nil
		if err := rounds.start(round); err != nil || ahead {
			return err
		}
		return rounds.finish()
	})
	if err := rounds.finish(); err != nil {
		return history.End{Status: history.Failed, Reason: err.Error(), At: time.Now()}
	}
	return end
}

// count tells all who follow the run of a round that is stored.
func (r *runner) count(round *history.Round) {
	r.tally(round)
	r.logRound(round)
	if r.Station != nil {
		r.Station.NoteUnfit(round.Events)
	}
	if r.Watch != nil {
		r.Watch(round)
	}
}

// plan runs the planner under the run's faults.
func (r *runner) plan(ctx context.Context, net planner.Network, record func(*history.Round) error) history.End {
	samePolicy := policy.Checksum(r.spec.Policy) == r.cfg.Run.PolicyChecksum
	if r.simulated() && r.cfg.Past != nil && len(r.spec.Faults) > 0 && samePolicy {
		reader, err := journal.Open(r.result.Dir)
		if err != nil {
			return history.End{Status: history.Failed, Reason: err.Error(), At: time.Now()}
		}
		defer reader.Close()
		fresh := intrusion.Wrap(ctx, r.spec.Intruders, r.cfg, memnet.Virtual(r.spec.Nodes, runtime.GOMAXPROCS(0)), nil)
		if end, ok := fault.Resimulate(ctx, r.spec, r.cfg, fresh, reader.Rounds(), record); ok {
			return end
		}
	}
	return fault.Run(ctx, r.spec, r.cfg, net, record)
}

func (r *runner) tally(round *history.Round) {
	r.result.Rounds, r.joined = round.Number, append(r.joined, round.Joined...)
	r.result.Lifetimes.Observe(round)
	r.result.TimeAtTarget.Observe(round)
	r.result.Intrusions.Observe(round)
	r.result.PolicyFailures.Observe(round)
	r.result.Books = round.Books()
}

func (r *runner) catchUp(ctx context.Context, follower *postgres.Follower) {
	timeout := cmp.Or(r.CatchUp, catchUpAtEnd)
	if r.result.End.Status == "" {
		timeout = catchUpAtSuspend
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), timeout)
	defer cancel()
	r.result.Behind = follower.Close(ctx)
}
