# Reports the board's state, and changes nothing.
if [ ! -d /run/systemd/system ]; then
	echo 'the host does not run systemd; install the agent by hand' >&2
	exit 1
fi
while busy; do
	echo @busy
	sleep 1
done

for path in $managed_files; do
	if [ -f "$path" ]; then
		echo "@file $path $(stat -c '%a %U' "$path") $(sha256sum <"$path" | cut -c -64)"
	fi
done
if [ -f /etc/saraband/node.key ]; then echo "@key $(base64 -w 0 /etc/saraband/node.key)"; fi
if [ -d "$backup" ]; then echo @interrupted; fi
if systemctl -q is-active "$unit" && systemctl -q is-enabled "$unit"; then
	echo @running
	if wait_online 0 >/dev/null 2>&1; then echo @online; fi
fi
echo "@machine $(uname -m)"
