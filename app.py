"""The dashboard's entry. Streamlit finds the pages in pages/, and `planner.ui.frame.page` draws their menu."""

import streamlit as st

from planner.ui import server

if __name__ == "__main__":  # a visit
    from planner.ui.frame.page import go_to

    go_to("Data")
else:  # the server is starting
    app = st.App(__file__, middleware=server.secure(), lifespan=server.announce, on_script_error=server.show_page_error)
