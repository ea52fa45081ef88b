# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completes kavc's command line. The words come from the tool itself: from its
# help, and from its refusals, which list what there is.

_kavc_choices() {
	"$@" '?' 2>&1 </dev/null | sed -n 's/.*; there is: //p' | tr -d ,
}

_kavc() {
	local tool=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} words

	COMPREPLY=()
	if ((COMP_CWORD == 1)); then
		words="$(_kavc_choices "$tool") --help --version"
	elif [[ $previous =~ ^(-o|--output|--recon|--html|--device)$ ]]; then
		return
	elif [[ $previous == --?* ]] && "$tool" "$command" --help 2>/dev/null |
		grep -q -- "^  $previous [^ ]"; then
		words=$(_kavc_choices "$tool" "$command" "$previous")
		compopt +o default 2>/dev/null
	elif [[ $word == -* ]]; then
		words=$("$tool" "$command" --help 2>/dev/null | grep -o '^  --[^ ]*')
	else
		return 0
	fi
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _kavc kavc
