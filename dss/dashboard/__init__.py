"""The Streamlit entry point, session state and shared widgets."""
