package fleet

import (
	"fmt"

	"saraband/internal/disk"
)

// spareFiles is for all but the agents: the run's folder, the database, the API.
const spareFiles = 64

// CheckFiles says whether this process may open the sockets of so many agents,
// at each one or two: both ends count where agent and broker share the process.
// Without it a run would fail at whichever file came to be one too many.
func CheckFiles(agents, each int) error {
	need, limit := uint64(agents*each+spareFiles), disk.OpenFileLimit()
	if need <= limit {
		return nil
	}
	fix := fmt.Sprintf(`raise it with "ulimit -n %d" (LimitNOFILE in a systemd unit, ulimits in a compose file)`, need)
	if each > 1 {
		fix += `, or host the agents in "saraband swarm", which halves the need`
	}
	return fmt.Errorf("%d agents need %d open files, and the limit is %d; %s", agents, need, limit, fix)
}
