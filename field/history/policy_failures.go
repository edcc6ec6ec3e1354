package history

import (
	"fmt"

	"saraband/internal/say"
)

// PolicyFailures sums up the rounds that had the safe plan because their policy failed.
// Its JSON is part of the API.
type PolicyFailures struct {
	Rounds int    `json:"rounds"`
	Latest string `json:"latest"` // the event's detail, which names the policy, the round and the cause
}

// PolicyFailure says why the round has the safe plan. It is empty if the round has its policy's.
func (r *Round) PolicyFailure() string {
	for _, e := range r.Events {
		if e.Kind == PolicyFailed {
			return e.Detail
		}
	}
	return ""
}

// Observe counts the next round.
func (f *PolicyFailures) Observe(r *Round) {
	if why := r.PolicyFailure(); why != "" {
		f.Rounds, f.Latest = f.Rounds+1, why
	}
}

// Sentence puts the failures into words. It is empty if there was none.
func (f PolicyFailures) Sentence() string {
	if f.Rounds == 0 {
		return ""
	}
	return fmt.Sprintf("The safe plan stood in for the policy in %s. The last time, %s", say.Count(f.Rounds, "round"), f.Latest)
}
