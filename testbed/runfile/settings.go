package runfile

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"saraband/field/energy"
	"saraband/field/sara"
	"saraband/internal/yamlfile"
	"saraband/planner/policy"
)

const (
	defaultSeed           = 1
	defaultCoverageTarget = 0.8
	defaultInterval       = energy.Day
	defaultJoin           = 30 * time.Second
	defaultResend         = 500 * time.Millisecond
	defaultStep           = 10 * time.Second
	defaultWatch          = 30 * time.Second
	defaultGrace          = 10 * time.Minute

	maxNameLength = 200 // characters
	shortestSpan  = time.Millisecond
	longestSpan   = 365 * energy.Day

	virtualAgents  = "virtual"
	externalAgents = "external"

	fallbackFull = "full"
	fallbackOff  = "off"

	eachInterval = "interval"
	eachDeath    = "death"
)

// pick returns a setting from its flag if that was given, else from the file,
// with the key to blame for it. The zero T means not given.
func pick[T comparable](fromFlag T, flag yamlfile.Key, fromFile T, key yamlfile.Key) (T, yamlfile.Key) {
	var unset T
	if fromFlag != unset {
		return fromFlag, flag
	}
	return fromFile, key
}

// oneOf returns the choice that word names. An empty word names the first.
func oneOf[T ~string](word string, at yamlfile.Key, choices ...T) T {
	choice := yamlfile.OneOf(cmp.Or(word, string(choices[0])), at, choices...)
	return cmp.Or(choice, choices[0])
}

// settings resolves all but the area and the nodes.
func (l *loader) settings() *Spec {
	doc, flags := &l.doc, l.flags
	s := &Spec{
		Name:     l.name(),
		Seed:     or(cmp.Or(flags.Seed, doc.Seed), defaultSeed),
		Interval: span(doc.Interval, l.root.Key("interval"), defaultInterval, shortestSpan),
		External: oneOf(doc.Agents, l.root.Key("agents"), virtualAgents, externalAgents) == externalAgents,
		SARA:     l.sara(),
		Timeouts: l.timeouts(),

		TimeLimit: span(doc.TimeLimit, l.root.Key("time_limit"), 0, 0),
		RideOut:   span(doc.RideOut, l.root.Key("ride_out"), 0, 0),
		Open:      doc.Open,
		Lease: Lease{
			Grace: span(doc.Lease.Grace, l.root.Key("lease").Key("grace"), defaultGrace, shortestSpan),
			Off:   oneOf(doc.Lease.Fallback, l.root.Key("lease").Key("fallback"), fallbackFull, fallbackOff) == fallbackOff,
		},
	}

	name, at := pick(flags.Policy, l.flag("policy"), doc.Policy, l.root.Key("policy"))
	s.Policy = oneOf(name, at, policy.Names()...)

	target, at := pick(flags.CoverageTarget, l.flag("coverage-target"), doc.CoverageTarget, l.root.Key("coverage_target"))
	s.CoverageTarget = or(target, defaultCoverageTarget)
	if !isShare(s.CoverageTarget) {
		at.Errorf("must be above 0 and at most 1, not %g; for 80%% write 0.8", s.CoverageTarget)
	}

	rounds, at := pick(flags.Rounds, l.flag("rounds"), doc.Rounds, l.root.Key("rounds"))
	s.Rounds = limit(rounds, at, 0)

	replan, at := pick(flags.Replan, l.flag("replan"), doc.Replan, l.root.Key("replan"))
	s.ReplanOnDeath = oneOf(replan, at, eachInterval, eachDeath) == eachDeath

	unwatched, at := pick((*yamlfile.Duration)(flags.MaxUnwatched), l.flag("max-unwatched"),
		doc.Hold.MaxUnwatched, l.root.Key("hold").Key("max_unwatched"))
	if s.MaxUnwatched = span(unwatched, at, 0, 0); s.MaxUnwatched > 0 && s.Policy != policy.Hold {
		l.report.Warnf(at.Place(), "max_unwatched is for the policy %s, and does nothing under %s", policy.Hold, s.Policy)
	}

	if s.MaxMissing = or(doc.MaxMissing, 0); s.MaxMissing < 0 {
		l.root.Key("max_missing").Errorf("cannot be negative")
	}

	// Real batteries drain by the wall clock, so real rounds last an interval.
	if s.External {
		s.Pace = s.Interval
	}
	pace, at := pick((*yamlfile.Duration)(flags.Pace), l.flag("pace"), doc.Pace, l.root.Key("pace"))
	s.Pace = span(pace, at, s.Pace, 0)
	return s
}

// isShare is false for NaN, which a flag can hold.
func isShare(x float64) bool { return x > 0 && x <= 1 }

func limit(given *int, at yamlfile.Key, fallback int) int {
	n := or(given, fallback)
	if n < 0 {
		at.Errorf("cannot be negative; 0 means no limit")
	}
	return n
}

func span(given *yamlfile.Duration, at yamlfile.Key, fallback, shortest time.Duration) time.Duration {
	d := time.Duration(or(given, yamlfile.Duration(fallback)))
	if d < shortest || d > longestSpan {
		at.Errorf("must be from %v to %v, not %v", shortest, yamlfile.Duration(longestSpan), yamlfile.Duration(d))
		return fallback
	}
	return d
}

// name defaults to that of the run file, or else of the node file.
func (l *loader) name() string {
	name, at := pick(l.flags.Name, l.flag("name"), l.doc.Name, l.root.Key("name"))
	if name == "" {
		base := filepath.Base(cmp.Or(l.file, l.flags.Nodes))
		printable := slices.DeleteFunc([]rune(strings.TrimSuffix(base, filepath.Ext(base))), unicode.IsControl)
		return cmp.Or(fmt.Sprintf("%.*s", maxNameLength, string(printable)), "run")
	}
	if !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) || utf8.RuneCountInString(name) > maxNameLength {
		at.Errorf("must be one line of text, of at most %d characters", maxNameLength)
	}
	return name
}

func (l *loader) sara() sara.Params {
	p, given, section := sara.Defaults(), l.doc.SARA, l.root.Key("sara")

	criterion, at := pick(l.flags.Criterion, l.flag("criterion"), given.Criterion, section.Key("criterion"))
	p.Criterion = oneOf(criterion, at, sara.Criteria()...)

	iterations, at := pick(l.flags.MaxIterations, l.flag("max-iterations"), given.MaxIterations, section.Key("max_iterations"))
	p.MaxIterations = limit(iterations, at, p.MaxIterations)

	if p.AlphaMin = or(given.AlphaMin, p.AlphaMin); !isShare(p.AlphaMin) {
		section.Key("alpha_min").Errorf("must be above 0 and at most 1, not %g", p.AlphaMin)
	}
	return p
}

func (l *loader) timeouts() Timeouts {
	given, section := l.doc.Timeouts, l.root.Key("timeouts")
	t := Timeouts{
		Join:  span(given.Join, section.Key("join"), defaultJoin, shortestSpan),
		Step:  span(given.Step, section.Key("step"), defaultStep, 2*shortestSpan),
		Watch: span(given.Watch, section.Key("watch"), defaultWatch, shortestSpan),
	}
	t.Resend = span(given.Resend, section.Key("resend"), min(defaultResend, t.Step/2), shortestSpan)
	if t.Resend >= t.Step {
		section.Key("resend").Errorf("must be shorter than timeouts.step, which is %v, or no message is ever sent again", t.Step)
	}
	return t
}
