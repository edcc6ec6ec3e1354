# Takes an order from standard input, and has systemd carry it out.
mkdir -p "$work"
find "$work" -maxdepth 1 -name 'order.*' -mmin +1440 -exec rm -rf {} +
order=$(mktemp -d "$work/order.XXXXXX")
trap 'rm -rf "$order"' EXIT
trap 'exit 1' HUP PIPE TERM

# In blocks, so that a slow link is not taken for a dead one.
while head -c 262144 >"$order/block" && [ -s "$order/block" ]; do
	cat "$order/block" >>"$order/bundle"
	echo @alive
done
patiently tar -xzmf "$order/bundle" -C "$order"
rm "$order/bundle"
echo @sent

# From here the order is the job's, which outlives this connection. The job's
# name is also a lock, and its time limit is a backstop for a board that hangs.
trap - EXIT
if ! refusal=$(patiently systemd-run --quiet --collect --unit "$job" -p Type=oneshot -p TimeoutStartSec=$((6 * wait + 600)) \
	/bin/sh "$order/change.sh" "$order" "$wait" 2>&1); then
	while busy; do # it may be only systemd-run that has ended
		echo @alive
		sleep 1
	done
fi
if [ -e "$order/result" ]; then
	cat "$order/result"
else
	echo "@reason the board did not start the change: $refusal"
	echo @outcome failed
fi
rm -rf "$order"
rmdir "$work" 2>/dev/null || true
