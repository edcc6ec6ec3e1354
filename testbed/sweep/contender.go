package sweep

import (
	"fmt"
	"time"

	"saraband/field/energy"
	"saraband/internal/yamlfile"
	"saraband/planner/policy"
)

type policySection struct {
	Policy       string            `yaml:"policy,short"`
	Name         string            `yaml:"name"`
	Replan       string            `yaml:"replan" want:"interval or death"`
	MaxUnwatched yamlfile.Duration `yaml:"max_unwatched"`
}

// contender is a policy with its options.
type contender struct {
	name          string
	policy        string
	replanOnDeath bool
	maxUnwatched  time.Duration
}

// aims reports whether the policy plans for the coverage target, and so needs a
// run for each. To the others the target only says when to stop.
func (c contender) aims() bool { return policy.Aims(c.policy) }

const longestUnwatched = 365 * energy.Day

func (p policySection) resolve(at yamlfile.Key) contender {
	if p.Policy == "" {
		at.Errorf("say which policy, as in {policy: vrcsc, replan: death}")
		return contender{name: p.Name}
	}
	c := contender{policy: oneOf(p.Policy, at, policy.Names()...), maxUnwatched: time.Duration(p.MaxUnwatched)}
	label := c.policy
	if c.replanOnDeath = p.Replan != "" && oneOf(p.Replan, at.Key("replan"), "interval", "death") == "death"; c.replanOnDeath {
		label += " replan=death"
	}
	switch key := at.Key("max_unwatched"); {
	case c.maxUnwatched == 0:
	case c.policy != policy.Hold:
		key.Errorf("only the policy %s has this option", policy.Hold)
	case c.maxUnwatched < 0 || c.maxUnwatched > longestUnwatched:
		key.Errorf("must be from 0s to %v, not %v", yamlfile.Duration(longestUnwatched), p.MaxUnwatched)
	default:
		label += fmt.Sprintf(" max_unwatched=%v", p.MaxUnwatched)
	}
	c.name = nameOr(p.Name, at.Key("name"), label)
	return c
}
