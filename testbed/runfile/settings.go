package runfile

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"

	"saraband/field/energy"
	"saraband/field/sara"
	"saraband/field/walk"
	"saraband/internal/say"
	"saraband/internal/yamlfile"
	"saraband/planner/policy"
)

// A setting is one key of a run file that holds a single value.
type setting struct {
	key   string // with its section, as in "lease.grace"
	value value
	flag  Flag // unless it has no Usage, a flag overrides the key
}

// settings binds every setting to its field of s, in the order in which
// [Spec.Files] writes them. A row here is all that it takes to read a setting from a
// file or a flag, give it its default, validate it and write it back.
func (s *Spec) settings() []setting {
	criterion := sara.Criteria()
	return []setting{
		{"name", label(&s.Name), Flag{Usage: "a `NAME` for the run"}},
		{"policy", policyName(&s.Policy, false),
			Flag{Usage: "the policy's `NAME`: " + strings.Join(policy.Names(), ", "), Default: policy.SARA}},
		{"seed", plain(&s.Seed, 1), Flag{Usage: "the seed `N` of all random draws", Default: "1"}},
		{"coverage_target", fraction(&s.CoverageTarget, 0.8), Flag{Usage: "the `SHARE` of the area to keep covered", Default: "0.8"}},
		{"until", optional(either(&s.UntilStopped, "below-target", "stopped")),
			Flag{Usage: "`WHEN` to end: below-target, or stopped for a standing watch", Default: "below-target"}},
		{"rounds", count(&s.Rounds, 0, "; 0 means no limit"), Flag{Usage: "end after `N` rounds", Default: "no limit"}},
		{key: "interval", value: duration(&s.Interval, energy.Day, minDuration)},
		{"pace", duration(&s.Pace, 0, 0),
			Flag{Usage: "wall-clock `TIME` per round, such as 2s", Default: "at once; external agents: the interval"}},
		{"replan", either(&s.ReplanOnDeath, "interval", "death"), Flag{Usage: "`WHEN` to plan: each interval, or also at each death", Default: "interval"}},
		{key: "agents", value: either(&s.External, "virtual", "external")},
		{key: "max_missing", value: count(&s.MaxMissing, 0, "")},
		{"sara.criterion", choice(&s.SARA.Criterion, criterion...),
			Flag{Usage: "SARA's priority `NAME`: energy-gain, residual-energy, residual-lifetime", Default: string(criterion[0])}},
		{key: "sara.alpha_min", value: fraction(&s.SARA.AlphaMin, sara.Defaults().AlphaMin)},
		{"sara.max_iterations", count(&s.SARA.MaxIterations, sara.Defaults().MaxIterations, "; 0 means no limit"),
			Flag{Usage: "SARA's limit `K`, or 0 for none", Default: "20"}},
		{"hold.max_unwatched", duration(&s.MaxUnwatched, 0, 0),
			Flag{Usage: "the longest `TIME` that hold leaves a spot uncovered, such as 14d", Default: "no bound"}},
		{"max_skips", optional(countUpTo(&s.MaxSkips, maxSkips)),
			Flag{Usage: "let a sleeper that powers off skip up to `N` rounds", Default: "0"}},
		{key: "reported_errors", value: optional(plain(&s.ReportedErrors, false))},
		{"intruders.per_day", optional(quantity(&s.Intruders.PerDay, 0, 0.001, 10_000, "intruders a day")),
			Flag{Name: "intruders", Usage: "let `N` virtual intruders a day walk through the field", Default: "none"}},
		{key: "intruders.speed", value: s.withIntruders(quantity(&s.Intruders.Speed, 1, 0.001, 100, "metres a second"))},
		{key: "intruders.stay", value: s.withIntruders(duration(&s.Intruders.Stay, time.Minute, time.Second))},
		{key: "open", value: plain(&s.Open, false)},
		{key: "time_limit", value: duration(&s.TimeLimit, 0, 0)},
		{key: "ride_out", value: duration(&s.RideOut, 0, 0)},
		{key: "lease.grace", value: duration(&s.Lease.Grace, 10*time.Minute, minDuration)},
		{key: "lease.fallback", value: either(&s.Lease.Off, "full", "off")},
		{key: "timeouts.join", value: duration(&s.Timeouts.Join, 30*time.Second, minDuration)},
		{key: "timeouts.resend", value: duration(&s.Timeouts.Resend, 500*time.Millisecond, minDuration)},
		{key: "timeouts.step", value: duration(&s.Timeouts.Step, 10*time.Second, 2*minDuration)},
		{key: "timeouts.watch", value: duration(&s.Timeouts.Watch, 30*time.Second, minDuration)},
	}
}

// policyName is the name of a registered policy. A server may have others, so for it any name will do.
func policyName(field *string, forServer bool) value {
	return checkedValue(*field, "", "", func(word string, at yamlfile.Key) {
		names := policy.Names()
		if word = cmp.Or(word, policy.SARA); forServer {
			names = append(names, word)
		}
		*field = cmp.Or(yamlfile.OneOfOr(word, at, policy.ProgramHint, names...), policy.SARA)
	})
}

// maxSkips bounds how long a sleeper is out of reach.
const maxSkips = 1000

// withIntruders leaves a setting out of the resolved run file of a run that has none.
func (s *Spec) withIntruders(v value) value {
	if s.Intruders.PerDay == 0 {
		v.written = nil
	}
	return v
}

func settingKeys() (keys []string) {
	for _, row := range new(Spec).settings() {
		keys = append(keys, row.key)
	}
	return keys
}

// settings resolves all but the site and the faults.
func (l *loader) settings() *Spec {
	s, given := new(Spec), map[string]yamlfile.Key{}
	for _, row := range s.settings() {
		at := l.root
		for name := range strings.SplitSeq(row.key, ".") {
			at = at.Key(name)
		}
		if text := l.flags.text(row.flagName()); text != "" && row.flag.Usage != "" {
			at = yamlfile.FlagValue("--"+row.flagName(), text, l.report)
		}
		if row.key == "policy" {
			row.value = policyName(&s.Policy, l.flags.ForServer)
		}
		if row.value.read(at) {
			given[row.key] = at
		}
	}

	// The rest are the rules that involve more than one setting.
	s.Name = cmp.Or(s.Name, l.defaultName())
	if _, ok := given["pace"]; !ok && s.External {
		s.Pace = s.Interval // real batteries drain by the wall clock
	}
	if _, ok := given["ride_out"]; !ok && s.External && s.Pace > 0 {
		// A day lets a power cut pass. At a fast pace, a reboot takes longer than that.
		reboot := float64(2*time.Minute) / float64(s.Pace) * float64(s.Interval)
		s.RideOut = max(energy.Day, time.Duration(min(reboot, float64(maxDuration))).Round(time.Second))
	}
	if at, ok := given["timeouts.resend"]; !ok {
		s.Timeouts.Resend = min(s.Timeouts.Resend, s.Timeouts.Step/2)
	} else if s.Timeouts.Resend >= s.Timeouts.Step {
		at.Errorf("must be shorter than timeouts.step, which is %v, or no message is ever sent again", say.Duration(s.Timeouts.Step))
	}
	if s.MaxUnwatched > 0 && s.Policy != policy.Hold {
		l.report.Warnf(given["hold.max_unwatched"].Place(), "max_unwatched is for the policy %s, and does nothing under %s", policy.Hold, s.Policy)
	}
	l.checkIntruders(s, given)
	return s
}

// maxIntrudersPerRound keeps what a round stores of them within bounds.
const maxIntrudersPerRound = 10_000

func (l *loader) checkIntruders(s *Spec, given map[string]yamlfile.Key) {
	at, counted := given["intruders.per_day"]
	switch inRound := s.Intruders.PerDay * energy.Days(max(s.Interval, s.Intruders.Stay)); {
	case s.Intruders.PerDay == 0:
		s.Intruders = walk.Intruders{}
		for _, key := range []string{"intruders.speed", "intruders.stay"} {
			if other, ok := given[key]; ok && !counted {
				l.report.Warnf(other.Place(), "%s does nothing without intruders.per_day or --intruders", key)
			}
		}
	case inRound > maxIntrudersPerRound:
		at.Errorf("gives %.0f intruders in a round, and the limit is %d; lower it, or shorten interval and intruders.stay", inRound, maxIntrudersPerRound)
	case s.External:
		l.report.Warnf(at.Place(), "intruders are for virtual agents, so with agents: external only sim has them")
	}
}

// defaultName is that of the run file, or else of the node file.
func (l *loader) defaultName() string {
	base := filepath.Base(cmp.Or(l.file, l.flags.Nodes))
	printable := slices.DeleteFunc([]rune(strings.TrimSuffix(base, filepath.Ext(base))), unicode.IsControl)
	return cmp.Or(fmt.Sprintf("%.*s", maxNameLength, string(printable)), "run")
}
