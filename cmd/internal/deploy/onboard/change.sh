# Carries out the order in the folder $1, and leaves the result there. The agent
# has $2 seconds to come online, or else the earlier files are put back.
#
# "set -e" does not hold inside a function that is tested, hence the returns.
order=$1 wait=$2
exec >"$order/result"
# The folder stays for its result, but must not keep a key.
trap 'rm -rf "$order/new"' EXIT

# place puts a file in one step, so that a loss of power leaves no half of one.
place() {
	from=$1 to=$2
	shift 2
	(umask 022 && mkdir -p "${to%/*}") &&
		install "$@" "$from" "$to.new" && sync "$to.new" && mv -f "$to.new" "$to"
}

# keep saves the present files, unless a change that was cut short has saved better.
keep() {
	[ ! -d "$earlier" ] || return 0
	rm -rf "$earlier.new" && mkdir "$earlier.new" || return
	for path in $places; do
		if [ -f "$path" ]; then cp -p --parents "$path" "$earlier.new" || return; fi
	done
	if systemctl -q is-enabled "$unit" 2>/dev/null || systemctl -q is-active "$unit"; then touch "$earlier.new/enabled"; fi
	sync -f "$earlier.new" && mv "$earlier.new" "$earlier"
}

forget() {
	if [ -d "$earlier" ]; then mv "$earlier" "$order/forgotten" && sync -f "$order" && rm -rf "$order/forgotten"; fi
}

prepare() {
	id saraband >/dev/null 2>&1 ||
		useradd --system --user-group --no-create-home --home-dir /var/lib/saraband --shell /usr/sbin/nologin saraband || return
	# The account joins the groups too, so that a self-test under sudo sees what the service does.
	for group in $(sed -n 's/^SupplementaryGroups=//p' "$order/new/etc/systemd/system/$unit" 2>/dev/null); do
		groupadd --system --force "$group" && usermod --append --groups "$group" saraband || return
	done
}

stop() {
	systemctl stop "$unit" 2>/dev/null || true
	systemctl reset-failed "$unit" 2>/dev/null || true
}

disable() { systemctl disable --quiet "$unit" 2>/dev/null || true; }

swap() {
	while read -r path mode owner; do
		if [ -n "$mode" ]; then
			place "$order/new$path" "$path" -m "$mode" -o "$owner" || return
		else
			rm -f "$path" || return
		fi
	done <"$order/list"
}

restore() {
	for path in $places; do rm -f "$path.new"; done
	for path in $places; do
		if [ ! -f "$earlier$path" ]; then
			rm -f "$path" || return
		elif ! cmp -s "$earlier$path" "$path"; then
			place "$earlier$path" "$path" -m "$(stat -c %a "$earlier$path")" -o "$(stat -c %U "$earlier$path")" || return
		fi
	done
	rmdir /etc/saraband 2>/dev/null || true
	systemctl daemon-reload
}

# last_words prints what the agent, or else systemd, logged since a cursor.
last_words() {
	journalctl --sync 2>/dev/null || true
	words=$(journalctl -q -o cat -t saraband-agent ${1:+--after-cursor "$1"} | uniq | tail -n 2)
	[ -n "$words" ] || words=$(journalctl -q -o cat -u "$unit" ${1:+--after-cursor "$1"} | grep -E 'exited|result|Failed at' | head -n 1)
	echo "${words:-see journalctl -u saraband-agent}"
}

start() {
	systemctl daemon-reload && systemctl enable --quiet --force "$unit" || return
	if [ -f /etc/udev/rules.d/60-saraband.rules ] && udevadm control --reload 2>/dev/null; then
		udevadm trigger --subsystem-match=i2c-dev --subsystem-match=gpio && udevadm settle --timeout=10
	fi
	cursor=$(journalctl -q -n 1 -o export | sed -n 's/^__CURSOR=//p')
	if ! timeout "$wait" systemctl start "$unit" 2>/dev/null; then
		echo "the agent did not start: $(last_words "$cursor")"
		return 1
	fi
	# The answer names the process, so a second look catches one that keeps dying.
	first=$(wait_online "$wait") || return
	sleep 2
	second=$(wait_online "$wait") || return
	if [ "$first" != "$second" ] || ! systemctl -q is-active "$unit"; then
		echo "the agent did not stay up: $(last_words "$cursor")"
		return 1
	fi
}

finish() {
	echo "$2" | sed -e '/^$/d' -e 's/\.$//' -e 's/^saraband-agent: //' -e 's/^/@reason /'
	echo "$1: $2" >&2 # for the journal, in case nobody reads the result
	echo "@outcome $1"
	exit
}

if [ -e "$order/remove" ]; then
	stop
	disable
	why=$(rm -f $places 2>&1 && forget 2>&1 && systemctl daemon-reload 2>&1) || finish failed "$why"
	rmdir /etc/saraband 2>/dev/null || true
	finish removed 'the account saraband and /var/lib/saraband stay'
fi

why=$({ prepare && keep; } 2>&1) || finish failed "$why
the agent was not touched"
stop
if why=$({ swap && start; } 2>&1); then
	forget
	finish installed ''
fi

stop
[ -e "$earlier/enabled" ] || disable
trouble=$(restore 2>&1) || finish failed "$why
the earlier files are in $earlier, and could not be put back: $trouble"
if [ ! -e "$earlier/enabled" ]; then
	forget
	finish 'rolled back' "$why
the board is as it was, with no agent running"
fi
if trouble=$(start 2>&1); then
	fate='is online'
else
	fate="is not online either: ${trouble#saraband-agent: }"
fi
forget
finish 'rolled back' "$why
the earlier version is back, and $fate"
