"""What the reader asks about a file, and the answers that it has been given."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import streamlit as st

from planner.intake import Question, answers_file
from planner.intake.decide.questions import in_words
from planner.model.text import counted, listed
from planner.report.formatting import file_name
from planner.ui.state.inputs import Inputs
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.escape import plain, sentence

FEW_QUESTIONS = 4
WIDTH = 760
KEPT = (
    "Answers are saved with the plan, and used for any file with the same headings, whatever its name. "
    "On the command line, give the download to `--answers`."
)


def questions_and_answers(workspace: Workspace, inputs: Inputs) -> None:
    def take(answers: Mapping[str, str]) -> None:
        workspace.change(inputs.with_answers(answers), "the answer")

    if inputs.awaits_answers:
        required = [question for question in inputs.questions if question.required]
        hint = " The likely answer is filled in." if any(question.likely for question in required) else ""
        question_form(required, take, f"ask_{id(inputs)}", f"**Help us read your file.**{hint}")
    else:
        _optional(workspace, inputs, take)
    if inputs.answers:
        _answers_given(workspace, inputs, take)


def question_form(
    questions: Sequence[Question], take: Callable[[Mapping[str, str]], None], key: str, heading: str = ""
) -> None:
    """Hands `take` the answers, by key, when the user confirms them."""
    is_change = all(question.chosen is not None for question in questions)
    with st.form(key, border=not is_change, enter_to_submit=False):
        if heading:
            st.markdown(heading)
        picks = [_pick(question, f"{key}_{question.key}") for question in questions]
        label = "Change the answer" if is_change else "Use this answer"
        if len(questions) > 1:
            label = "Change the answers" if is_change else "Use these answers"
        if not st.form_submit_button(label, type="secondary" if is_change else "primary"):
            return
        answers = {q.key: q.answer(*picked) for q, picked in zip(questions, picks, strict=True) if picked is not None}
        if not answers:
            st.error("Pick an answer first.", icon=":material/error:")
            return
    take(answers)
    st.rerun()


def _pick(question: Question, key: str) -> Sequence[str] | None:
    label, options = sentence(question.prompt), question.options
    shown = question.likely if question.chosen is None else question.chosen
    if question.several:
        return st.multiselect(label, options, shown, key=key, width=WIDTH, placeholder="None of them")
    index = options.index(shown[0]) if shown and shown[0] in options else None
    picked = st.selectbox(label, options, index, key=key, width=WIDTH)
    if question.takes_figure:
        typed = int(float(shown[0])) if shown and index is None else None
        prompt = "Or the same number for every part"
        figure = st.number_input(prompt, 1, 10**8, typed, key=f"{key}_figure", width=260)
        if figure and (figure != typed or picked is None):
            return [str(figure)]
    return None if picked is None else [picked]


def _optional(workspace: Workspace, inputs: Inputs, take: Callable[[Mapping[str, str]], None]) -> None:
    def ask(question: Question) -> None:
        def answer() -> None:
            take({question.key: question.answer(st.session_state[key])})

        key = f"answer_{id(inputs)}_{question.key}"
        st.selectbox(sentence(question.prompt), question.options, None, key=key, on_change=answer, width=WIDTH)

    if inputs.left_out:
        _left_out(workspace, inputs)
    optional = [question for question in inputs.questions if not question.required]
    for offer in (question for question in optional if question.likely):
        with st.container(border=True):
            ask(offer)
    if others := [question for question in optional if not question.likely]:
        expanded = bool(inputs.left_out) and len(others) <= FEW_QUESTIONS
        with st.expander("Should more of your file be read?", expanded, icon=":material/help:"):
            for question in others:
                ask(question)


def _left_out(workspace: Workspace, inputs: Inputs) -> None:
    """A limit under a heading of the user's own would otherwise be missed, and the plan would still look sound."""
    remedy = "Enter it in the tables, or undo your edits and say what it is" if inputs.unedited else "Say so below"
    st.warning(
        f"**Not read, so no plan will heed it:** {sentence(listed(inputs.left_out))}. "
        f"Does any of it limit or price the plan? {remedy}.",
        icon=":material/visibility_off:",
    )
    if inputs.unedited:
        st.button("Undo my edits", on_click=workspace.open, args=(inputs.unedited,), icon=":material/undo:")


def _answers_given(workspace: Workspace, inputs: Inputs, take: Callable[[Mapping[str, str]], None]) -> None:
    """They can be changed while the file is at hand. After that, one can only be dropped, to be asked again."""

    def change(changed: Inputs) -> None:
        workspace.change(changed, "forgetting the answers")

    answers = inputs.answers
    gist = listed((in_words(answer) for _, _, answer in answers), 3)
    with st.expander(
        f"Read with {counted(len(answers), 'answer')} of yours: {plain(gist)}", icon=":material/fact_check:"
    ):
        if inputs.answered:
            question_form(inputs.answered, take, f"change_{id(inputs)}")
        for key, prompt, answer in () if inputs.answered else answers:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"{sentence(prompt)} **{plain(in_words(answer))}**", width="stretch")
                st.button("Ask next time", f"forget_{key}", on_click=lambda key=key: change(inputs.without_answer(key)))
        st.caption(KEPT)
        with st.container(horizontal=True):
            name, icon = file_name(inputs.name, "answers.json"), ":material/download:"
            st.download_button("Download the answers", answers_file(answers), name, on_click="ignore", icon=icon)
            if inputs.answered:
                st.button("Ask me again", on_click=lambda: change(Inputs.of_uploads(inputs.uploads)))
