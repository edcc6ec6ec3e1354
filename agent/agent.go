// Package agent is a sensor node: it reports its position, energy and radius,
// computes its own SARA steps, and sets its sonar as the planner says.
//
// [Agent.Handle] and [Agent.Tick] are the whole protocol, as a state machine with
// no socket, clock or randomness of its own. [Agent.Serve] drives it over MQTT.
package agent

import (
	"cmp"
	"context"
	"time"

	"saraband/agent/battery"
	"saraband/agent/position"
	"saraband/agent/sonar"
	"saraband/field"
	"saraband/field/energy"
	"saraband/internal/saranode"
	"saraband/internal/version"
	"saraband/wire"
)

// Config describes a node and its devices.
type Config struct {
	ID          field.NodeID
	Incarnation wire.Incarnation // not zero, and new at every start
	Sonar       sonar.Sonar
	Battery     battery.Battery
	Position    position.Source
	Model       energy.Model
	// DetectEvery is the minimum time between two detections of one sonar. The default is 5 s.
	DetectEvery time.Duration
	// DeepSleep, if set, powers the board down while the node is asleep.
	DeepSleep *DeepSleep
	// Aim is reported to the planner; see [sonar.Aim].
	Aim field.Aim
}

// DeepSleep says how a board powers down until the next scheduled round.
type DeepSleep struct {
	// Lead is how long before the round the board wakes, to boot and connect.
	Lead time.Duration
	// Halt sets an alarm for this long from now, and powers the board down. It
	// may return, as after a suspend.
	Halt func(ctx context.Context, wakeIn time.Duration) error
	// Virtual makes Lead a span of field time, and only the battery's model and the
	// planner take the node as powered down. There is no Halt.
	Virtual bool
}

// haltDelay is how long a node waits before it powers down, so that it can answer a resent command
// if its confirmation was lost.
const haltDelay = 3 * time.Second

// An Agent is one node. It is not safe for concurrent use.
type Agent struct {
	cfg Config

	latest   wire.Header  // of the newest command executed; older ones are stale
	answer   wire.Message // to that command, cached in case it is resent
	surveyed bool         // this incarnation answered the latest round's survey

	reading  wire.Reading
	account  energyAccount
	activity activityLog
	lease    lease
	planned  int           // the round whose plan is in force
	wakeAt   time.Duration // if not zero, the board should be powered down until then

	hasPosition, hasLevel bool // whether each device has ever been read successfully

	detections detectionQueue
	heard      *wire.Heard // the answer to the latest scene

	sara     saranode.Node
	peers    int
	nextStep int // the SARA step that follows from its own state; zero if it takes none

	telemetry wire.Telemetry
	state     wire.State
	confirm   wire.Confirm
}

// New returns an agent that has joined no run.
func New(cfg Config) *Agent {
	cfg.DetectEvery = cmp.Or(cfg.DetectEvery, defaultDetectEvery)
	return &Agent{cfg: cfg, latest: wire.Header{Version: wire.Version, Incarnation: cfg.Incarnation}}
}

// ID returns the id of the agent's node.
func (a *Agent) ID() field.NodeID { return a.cfg.ID }

// Handle executes a command and returns the answer, or nil if the command is stale or out of
// sequence. The answer is valid until the next call. The agent keeps the slices of a [wire.Begin]
// until the round's exchanges are over.
//
// In all methods of Agent, now is a reading of any monotonic clock.
func (a *Agent) Handle(now time.Duration, command wire.Message) wire.Message {
	switch c := command.(type) {
	case *wire.Ping:
		return a.Status()
	case *wire.Stored:
		a.acknowledge(c)
		return nil
	case *wire.Scene:
		return a.watch(now, c)
	}
	head := *command.Head()
	switch order := head.Compare(&a.latest); {
	case order == 0 && head.Run == a.latest.Run && a.answer != nil:
		return a.answer
	case order < 0 || order == 0 && head.Run != a.latest.Run:
		return nil
	}

	followsSurvey := a.followsSurvey(&head)
	var answer wire.Message
	switch c := command.(type) {
	case *wire.Survey:
		answer, a.surveyed = a.survey(now, c), true
	case *wire.End:
		answer = a.end(now)
	case *wire.Begin:
		if followsSurvey {
			answer = a.begin(c)
		}
	case *wire.Exchange:
		if followsSurvey && head.Step > 1 {
			answer = a.exchange(c)
		}
	case *wire.Apply:
		if followsSurvey {
			answer = a.apply(now, c)
		}
	}
	if answer == nil {
		return nil
	}
	head.Incarnation = a.cfg.Incarnation
	*answer.Head() = head
	a.latest, a.answer = head, answer
	a.account.Messages += 2
	return answer
}

// followsSurvey reports whether a command is of the round whose survey this incarnation answered.
// Most commands depend on that telemetry. Survey and End do not, so the planner can send them
// without knowing anything about the agent.
func (a *Agent) followsSurvey(head *wire.Header) bool {
	return a.surveyed && head.Run == a.latest.Run && head.Epoch == a.latest.Epoch &&
		head.Round == a.latest.Round && head.Incarnation == a.cfg.Incarnation
}

// Status returns the message with which the agent announces itself.
func (a *Agent) Status() *wire.Status {
	reading := a.read()
	status := &wire.Status{Header: a.latest, Online: true, Software: version.String(), Reading: &reading, Model: a.cfg.Model, Aim: a.cfg.Aim}
	status.MinRadius, status.MaxRadius = a.cfg.Sonar.Span()
	return status
}
