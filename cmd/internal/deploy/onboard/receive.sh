# Reads a change set from standard input, and has systemd apply it.
mkdir -p "$work"
find "$work" -maxdepth 1 -name 'order.*' -mmin +1440 -exec rm -rf {} +
changes=$(mktemp -d "$work/order.XXXXXX")
trap 'rm -rf "$changes"' EXIT
trap 'exit 1' HUP PIPE TERM

# Read in blocks, so that a slow link is not mistaken for a dead one.
while head -c 262144 >"$changes/block" && [ -s "$changes/block" ]; do
	cat "$changes/block" >>"$changes/bundle"
	echo @alive
done
with_heartbeat tar -xzmf "$changes/bundle" -C "$changes"
rm "$changes/bundle"
echo @sent

# From here the folder belongs to the job, which outlives this connection. The job's name is also a
# lock, and its time limit is a backstop for a board that hangs.
trap - EXIT
if ! error=$(with_heartbeat systemd-run --quiet --collect --unit "$job" -p Type=oneshot -p TimeoutStartSec=$((6 * wait + 600)) \
	/bin/sh "$changes/change.sh" "$changes" "$wait" 2>&1); then
	while busy; do # it may be only systemd-run that has ended
		echo @alive
		sleep 1
	done
fi
if [ -e "$changes/result" ]; then
	cat "$changes/result"
else
	echo "@reason the board did not start the change: $error"
	echo @outcome failed
fi
rm -rf "$changes"
rmdir "$work" 2>/dev/null || true
