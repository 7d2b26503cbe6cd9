"""Visitors' work runs in other processes, so that it can always be ended. Nothing here imports Streamlit."""
