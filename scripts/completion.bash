# Bash completion for ecu and adl. The programs work out the candidates themselves.
# shellcheck shell=bash
_eisautils() {
	local line=${COMP_LINE:0:COMP_POINT}
	mapfile -t COMPREPLY < <("$1" --complete "$line" "$COMP_WORDBREAKS" 2>/dev/null)
	# A folder, or a name that awaits its value, is not a finished word.
	if [[ ${#COMPREPLY[@]} == 1 && ${COMPREPLY[0]} == *[/=:] ]]; then
		compopt -o nospace 2>/dev/null
	fi
}
complete -F _eisautils ecu adl
