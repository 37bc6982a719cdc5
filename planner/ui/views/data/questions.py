"""What the reader asks about a file, and the answers that it has been given."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import streamlit as st

from planner.intake import Question, answers_file
from planner.intake.decide.accounts import is_about_layout
from planner.intake.decide.questions import in_words
from planner.model.text import counted, listed
from planner.report.formatting import file_name
from planner.ui.state.inputs import Inputs
from planner.ui.state.remembered import remember
from planner.ui.state.workspace import Workspace
from planner.ui.views.data.layout import Take
from planner.ui.widgets.escape import plain, sentence

WIDTH = 760
KEPT = (
    "Answers are remembered, and used for any file with the same headings, whatever its name. "
    "On the command line, use the downloaded file with `--answers`."
)


def take_answers(workspace: Workspace, inputs: Inputs, answers: Mapping[str, str]) -> None:
    """Reads the files again with these answers, and remembers them for later files."""
    answered = inputs.with_answers(answers)
    remember([*((key, "", "") for key, answer in answers.items() if not answer), *answered.kept])
    workspace.change(answered, "the answer")


def open_questions(inputs: Inputs, take: Take) -> None:
    if inputs.awaits_answers:
        required = [question for question in inputs.questions if question.required]
        hint = " The likely answer is filled in." if any(question.likely for question in required) else ""
        question_form(required, take, f"ask_{id(inputs)}", f"**Your file needs an answer from you.**{hint}")
    else:
        _optional(inputs, take)


def question_form(questions: Sequence[Question], take: Take, key: str, heading: str = "") -> None:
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


def _optional(inputs: Inputs, take: Take) -> None:
    def ask(question: Question) -> None:
        def answer() -> None:
            take({question.key: question.answer(st.session_state[key])})

        key = f"answer_{id(inputs)}_{question.key}"
        st.selectbox(sentence(question.prompt), question.options, None, key=key, on_change=answer, width=WIDTH)

    optional = [question for question in inputs.questions if not question.required]
    for offer in (question for question in optional if question.likely):
        with st.container(border=True):
            ask(offer)
    if others := [question for question in optional if not question.likely]:
        with st.expander("More choices about your file", icon=":material/help:"):
            for question in others:
                ask(question)


def answers_given(workspace: Workspace, inputs: Inputs, take: Take) -> None:
    """They can be changed while the file is at hand. After that, one can only be dropped, to be asked again."""

    def forget(keys: Sequence[str], changed: Inputs) -> None:
        remember((key, "", "") for key in keys)
        workspace.change(changed, "forgetting the answers")

    if not (answers := inputs.answers):
        return
    own = [in_words(answer) for key, _, answer in answers if not is_about_layout(key)]
    title = f"Read with {counted(len(own), 'answer')} of yours: {plain(listed(own, 3))}"
    with st.expander(title if own else "Read with the layout that you confirmed", icon=":material/fact_check:"):
        if asked := [question for question in inputs.answered if not is_about_layout(question.key)]:
            question_form(asked, take, f"change_{id(inputs)}")
        for key, prompt, answer in () if inputs.answered else answers:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"{sentence(prompt)} **{plain(in_words(answer))}**", width="stretch")
                st.button("Ask next time", f"forget_{key}", on_click=forget, args=([key], inputs.without_answer(key)))
        st.caption(KEPT)
        with st.container(horizontal=True):
            name, icon = file_name(inputs.name, "answers.json"), ":material/download:"
            st.download_button("Download the answers", answers_file(answers), name, on_click="ignore", icon=icon)
            if inputs.answered:
                st.button(
                    "Ask me again",
                    on_click=lambda: forget([key for key, *_ in answers], Inputs.of_uploads(inputs.uploads)),
                )
