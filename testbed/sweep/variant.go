package sweep

import (
	"cmp"
	"fmt"
	"time"

	"saraband/field/energy"
	"saraband/internal/say"
	"saraband/internal/yamlfile"
	"saraband/planner/policy"
)

type policySection struct {
	Policy       string            `yaml:"policy,short"`
	Name         string            `yaml:"name"`
	Replan       string            `yaml:"replan" want:"interval or death"`
	MaxUnwatched yamlfile.Duration `yaml:"max_unwatched"`
	MaxSkips     int               `yaml:"max_skips"`
}

// variant is a policy with its options.
type variant struct {
	name          string
	policy        string
	checksum      string // of its program, if it is one
	replanOnDeath bool
	maxUnwatched  time.Duration
	maxSkips      int
}

// targetAware reports whether the policy plans for the coverage target, and so needs a
// run for each. For other policies the target only says when to stop.
func (c variant) targetAware() bool { return policy.Aims(c.policy) }

const (
	maxUnwatchedLimit = 365 * energy.Day
	maxSkipsLimit     = 1000
)

func (p policySection) resolve(at yamlfile.Key) (_ variant, name string) {
	if p.Policy == "" {
		at.Errorf("say which policy, as in {policy: vrcsc, replan: death}")
		return variant{name: p.Name}, p.Name
	}
	c := variant{policy: cmp.Or(yamlfile.OneOfOr(p.Policy, at, policy.ProgramHint, policy.Names()...), p.Policy), maxUnwatched: time.Duration(p.MaxUnwatched)}
	c.checksum = policy.Checksum(c.policy)
	label := c.policy
	if p.Replan != "" && oneOf(p.Replan, at.Key("replan"), "interval", "death") == "death" {
		c.replanOnDeath = true
		label += " replan=death"
	}
	switch key := at.Key("max_unwatched"); {
	case c.maxUnwatched == 0:
	case c.policy != policy.Hold:
		key.Errorf("only the policy %s has this option", policy.Hold)
	case c.maxUnwatched < 0 || c.maxUnwatched > maxUnwatchedLimit:
		key.Errorf("must be from 0s to %v, not %v", say.Duration(maxUnwatchedLimit), p.MaxUnwatched)
	default:
		label += fmt.Sprintf(" max_unwatched=%v", p.MaxUnwatched)
	}
	yamlfile.Within(&p.MaxSkips, at.Key("max_skips"), 0, maxSkipsLimit)
	if c.maxSkips = p.MaxSkips; c.maxSkips > 0 {
		label += fmt.Sprintf(" max_skips=%d", c.maxSkips)
	}
	c.name = nameOr(p.Name, at.Key("name"), label)
	return c, c.name
}
