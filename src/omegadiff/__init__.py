"""Is this pathway wired differently in my two groups, and where?"""
