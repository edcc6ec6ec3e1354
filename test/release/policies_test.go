package release

import "testing"

func TestPoliciesPlanAsTheyDid(t *testing.T) {
	t.Parallel()
	for _, policy := range []string{"sara", "hold", "dlm", "vrcsc", "all-on"} {
		t.Run(policy, func(t *testing.T) {
			s := newSite(t)
			s.saraband("sim", "policies/field.yaml", "--policy", policy, "--out", "out")
			s.sameFigures("out/node_rounds.csv", "policies/"+policy+".csv")
		})
	}
}
